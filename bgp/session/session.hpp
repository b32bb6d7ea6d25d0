// Runs the FSMs of a peer: carries out their transitions, and keeps exactly one of them trying.
#pragma once

#include <optional>

#include "bgp/state.hpp"
#include "bgp/wire/notification.hpp"

namespace reconverge::bgp {

/// `error` is the NOTIFICATION for the events that report a faulty message.
void handle_event(const Context& speaker, ConnectionId id, Event event,
                  const Notification* error = nullptr);

void start_peer(const Context& speaker, PeerId peer);
void stop_peer(const Context& speaker, PeerId peer);

/// Finds an FSM for a connection request from the peer, or refuses it.
std::optional<ConnectionId> accept_connection(const Context& speaker, PeerId peer);

}  // namespace reconverge::bgp

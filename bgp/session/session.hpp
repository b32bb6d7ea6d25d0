// Runs the FSMs of a peer: carries out their transitions, and keeps exactly one of them trying.
#pragma once

#include <optional>

#include "bgp/state.hpp"
#include "bgp/wire/notification.hpp"

namespace reconverge::bgp {

/// `error` is the NOTIFICATION for the events that report a faulty message.
void handle_event(const Context& speaker, ConnectionId id, Event event,
                  const Notification* error = nullptr);

void handle_expiry(const Context& speaker, ConnectionId id, Timer timer);

void start_peer(const Context& speaker, PeerId id);
void stop_peer(const Context& speaker, PeerId peer);

/// Ends a session that has gone over its limit, if it may be stopped (6.7).
void enforce_prefix_limit(const Context& speaker, PeerId id);

/// Finds an FSM for a connection request from the peer, or refuses it.
std::optional<ConnectionId> accept_connection(const Context& speaker, PeerId peer);

}  // namespace reconverge::bgp

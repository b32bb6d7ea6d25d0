// Turns received bytes into FSM events and routes.
#pragma once

#include "bgp/state.hpp"
#include "bgp/wire/notification.hpp"

namespace reconverge::bgp {

/// Handles the first message of `stream` and returns its size, or 0 if it is not all there yet.
std::size_t receive_message(const Context& speaker, ConnectionId id, Bytes stream);

/// Logs a faulty message, and has the FSM answer it.
void reject_message(const Context& speaker, ConnectionId id, Event event,
                    const Notification& answer);

}  // namespace reconverge::bgp

// Turns received bytes into FSM events and routes.
#pragma once

#include "bgp/state.hpp"

namespace reconverge::bgp {

/// Handles the first message of `stream` and returns its size, or 0 if it is not all there yet.
std::size_t receive_message(const Context& speaker, ConnectionId id, Bytes stream);

}  // namespace reconverge::bgp

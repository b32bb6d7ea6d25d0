#pragma once

#include "bgp/state.hpp"

namespace reconverge::bgp {

/// Checks a BGP-4 UPDATE, and takes its routes. Throws ProtocolError before it takes any.
void receive_update(const Context& speaker, ConnectionId id, Bytes message);

}  // namespace reconverge::bgp

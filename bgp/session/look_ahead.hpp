#pragma once

#include "bgp/state.hpp"

namespace reconverge::bgp {

/// Fetches what the UPDATEs in `stream` will need, so that their cache misses overlap.
void prefetch_for_updates(const Context& speaker, ConnectionId id, Bytes stream);

}  // namespace reconverge::bgp

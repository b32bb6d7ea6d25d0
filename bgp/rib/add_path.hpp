// Advertising several paths to a prefix (RFC 7911), in the two ways of RFC 7964.
#pragma once

#include "bgp/state.hpp"

namespace reconverge::bgp {

/// Brings the Adj-RIBs-Out of the peers that take several paths up to date: of all, or of one.
void disseminate_paths(const Context& speaker, PrefixId prefix, std::optional<PeerId> only = {});

}  // namespace reconverge::bgp

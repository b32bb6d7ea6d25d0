// The Adj-RIBs-In and the Loc-RIB: every change runs the decision process for its prefix.
#pragma once

#include "bgp/state.hpp"

namespace reconverge::bgp {

/// `from` may be kSelf.
void learn_route(const Context& speaker, PeerId from, PrefixId prefix, AttributesId received);
void forget_route(const Context& speaker, PeerId from, PrefixId prefix);

/// Removes all that a peer told us and that we told it, once its session is no longer Established.
void forget_peer(const Context& speaker, PeerId peer);

/// Imports again what a peer has sent, under its present settings.
void reimport(const Context& speaker, PeerId from);

/// Decides again for every prefix, as a speaker must that has started or stopped running.
void decide_all(const Context& speaker);

/// Resolves every next hop again, and decides again where one has changed (9.1.2).
void resolve_next_hops(const Context& speaker);

/// Brings up to date what depends on other best routes: aggregates, and recursive next hops.
void update_dependents(const Context& speaker);

}  // namespace reconverge::bgp

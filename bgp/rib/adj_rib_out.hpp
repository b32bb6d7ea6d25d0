// The Adj-RIBs-Out: what each peer should be told. When it is told is up to the advertiser.
#pragma once

#include "bgp/state.hpp"

namespace reconverge::bgp {

/// Phase 3 of the decision process (9.1.3), after the best route has changed from `before`.
void disseminate(const Context& speaker, PrefixId prefix, Route before);

/// Phase 3 for one peer and all prefixes: its session is new, or its settings are.
void export_all_to(const Context& speaker, PeerId peer);

void forget_sent(SpeakerState& self, PeerId peer, PrefixId prefix);

/// Has the next send_pending look at an entry, if there is something to tell.
inline void mark_fresh(SpeakerState& self, AdjRibOutEntry& entry, PrefixId prefix) {
  if (!entry.pending() || entry.fresh) return;
  entry.fresh = true;
  self.fresh.emplace_back(entry.peer(), prefix);
}

}  // namespace reconverge::bgp

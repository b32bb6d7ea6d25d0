// The Adj-RIBs-Out: what each peer should be told. When it is told is up to the advertiser.
#pragma once

#include "bgp/state.hpp"

namespace reconverge::bgp {

/// Exports one route, once for all peers that have the same settings. Use one at a time.
class Exporter {
 public:
  Exporter(const Context& speaker, PrefixId prefix, Route route);

  AttributesId route_for(PeerId peer) const;

 private:
  const Context& speaker_;
  Prefix prefix_;
  Route route_;
  std::uint64_t round_;
};

/// Phase 3 of the decision process (9.1.3), after the best route has changed from `before`. Peers
/// that take several paths are left to disseminate_paths.
void disseminate(const Context& speaker, PrefixId prefix, Route before);

/// Phase 3 for one peer and all prefixes: its session is new, or its settings are.
void export_all_to(const Context& speaker, PeerId peer);

/// Sets one entry to what has been made of `source`.
void advertise(const Context& speaker, PeerId peer, PrefixId prefix, AttributesId wanted,
               Route source);

/// RFC 2918 section 4
void advertise_again(const Context& speaker, PeerId peer, Family family);

void forget_sent(const Context& speaker, PeerId peer, PrefixId prefix);

/// Has the next send_pending look at an entry, if there is something to tell.
inline void mark_fresh(SpeakerState& self, AdjRibOutEntry& entry, PrefixId prefix) {
  if (!entry.pending() || entry.fresh) return;
  entry.fresh = true;
  self.fresh.emplace_back(entry.peer(), prefix);
}

}  // namespace reconverge::bgp

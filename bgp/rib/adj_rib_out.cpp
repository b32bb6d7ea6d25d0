#include "bgp/rib/adj_rib_out.hpp"

#include "bgp/rib/explain.hpp"
#include "bgp/rib/next_hops.hpp"

namespace reconverge::bgp {
namespace {

// Exports one best route, once for all peers that have the same settings.
class Exporter {
 public:
  Exporter(const Context& speaker, PrefixId prefix)
      : speaker_(speaker),
        prefix_(speaker.tables.prefixes[prefix]),
        best_(speaker.self.destination(prefix).best),
        round_(++speaker.tables.scratch.export_round) {
    speaker.tables.scratch.exported.resize(speaker.tables.configs.size());
  }

  AttributesId route_for(PeerId peer) const {
    if (!best_.exists()) return kNoRoute;
    Tables& tables = speaker_.tables;
    Scratch::Exported& exported = tables.scratch.exported[speaker_.self.peers[peer].config.session];
    if (exported.round != round_ || !tables.shortcuts) {
      exported = {round_, export_route(speaker_.view(), tables.attributes, peer, prefix_, best_)};
    }
    if (exported.attributes == kNoRoute) return kNoRoute;
    AttributesId attributes = exported.attributes;
    const Ruling ruling =
        fit_to_peer(speaker_.view(), tables.attributes, peer, prefix_, best_, attributes);
    if (ruling.refusal == Refusal::kTooLarge || ruling.refusal == Refusal::kOldVersion) {
      speaker_.host.notice({NoticeKind::kRouteHeldBack, peer, prefix_,
                            describe(speaker_.view(), peer, ruling).reason});
    }
    return ruling.passed() ? attributes : kNoRoute;
  }

 private:
  const Context& speaker_;
  Prefix prefix_;
  Route best_;
  std::uint64_t round_;
};

bool from_own_as(const Tables& tables, Route route) {
  return route.exists() && tables.attributes[route.attributes].path_length == 0;
}

// Rather than beaten, or replaced by its sender.
bool has_become_unreachable(View speaker, PrefixId prefix, Route route) {
  if (!route.exists()) return false;
  const AdjRibInEntry* entry = received_entry(speaker.self, route.peer, prefix);
  return entry == nullptr || entry->accepted == kNoRoute ||
         !resolve(speaker, speaker.tables.prefixes[prefix], {entry->peer, entry->accepted}).cost;
}

void set_wanted(SpeakerState& self, AdjRibOutEntry& entry, PrefixId prefix, AttributesId wanted,
                bool own_change) {
  if (entry.wanted == wanted) return;
  if (entry.pending()) --self.pending_changes;
  entry.wanted = wanted;
  entry.own_change = own_change;
  entry.past_timers &= entry.pending();
  entry.withdraw_first &= entry.pending();
  if (entry.pending()) ++self.pending_changes;
  mark_fresh(self, entry, prefix);
}

}  // namespace

void disseminate(const Context& speaker, PrefixId prefix, Route before) {
  SpeakerState& self = speaker.self;
  Destination& destination = self.destinations[prefix];
  const bool own_change =
      from_own_as(speaker.tables, destination.best.exists() ? destination.best : before);
  const Exporter exporter(speaker, prefix);

  // One merge, since inserting entry by entry is quadratic in the number of peers.
  std::vector<AdjRibOutEntry>& merged = speaker.tables.scratch.adj_rib_out;
  merged.clear();
  std::span<const AdjRibOutEntry> old = self.adj_ribs_out.view(destination.adj_rib_out);
  for (const PeerId id : self.peers.ids()) {
    Peer& peer = self.peers[id];
    const AttributesId wanted = peer.established() ? exporter.route_for(id) : kNoRoute;
    if (!old.empty() && old.front().peer() == id) {
      merged.push_back(old.front());
      old = old.subspan(1);
    } else if (wanted != kNoRoute) {
      merged.push_back(AdjRibOutEntry::for_peer(id));
      ++peer.rib_entries;
    } else {
      continue;
    }
    AdjRibOutEntry& entry = merged.back();
    set_wanted(self, entry, prefix, wanted, own_change);
    if (const unsigned version = peer.leading().version; version == 2 || version == 3) {
      entry.withdraw_first |=
          entry.pending() && has_become_unreachable(speaker.view(), prefix, before);
    }
  }
  self.adj_ribs_out.assign(destination.adj_rib_out, merged);
}

void export_all_to(const Context& speaker, PeerId peer) {
  SpeakerState& self = speaker.self;
  if (self.destinations.empty()) return;
  for (const PrefixId prefix : speaker.tables.prefixes.in_order()) {
    const Route best = self.destination(prefix).best;
    if (!best.exists()) continue;
    const AttributesId wanted = Exporter(speaker, prefix).route_for(peer);
    if (sent_entry(self, peer, prefix) == nullptr) {
      if (wanted == kNoRoute) continue;
      PooledList& list = self.destinations[prefix].adj_rib_out;
      self.adj_ribs_out.insert(list,
                               position_of(self.adj_ribs_out.view(list), peer, self.peers.size()),
                               AdjRibOutEntry::for_peer(peer));
      ++self.peers[peer].rib_entries;
    }
    set_wanted(self, *sent_entry(self, peer, prefix), prefix, wanted,
               from_own_as(speaker.tables, best));
  }
}

void forget_sent(SpeakerState& self, PeerId peer, PrefixId prefix) {
  const AdjRibOutEntry* entry = sent_entry(self, peer, prefix);
  if (entry == nullptr) return;
  if (entry->pending()) --self.pending_changes;
  PooledList& list = self.destinations[prefix].adj_rib_out;
  self.adj_ribs_out.erase(list, position_of(self.adj_ribs_out.view(list), peer, self.peers.size()));
  --self.peers[peer].rib_entries;
}

}  // namespace reconverge::bgp

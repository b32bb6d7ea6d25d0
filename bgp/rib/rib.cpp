#include "bgp/rib/rib.hpp"

#include <algorithm>

#include "bgp/rib/adj_rib_out.hpp"
#include "bgp/rib/rules.hpp"

namespace reconverge::bgp {
namespace {

std::span<AdjRibInEntry> received_for(SpeakerState& self, PrefixId prefix) {
  return self.adj_ribs_in.view(self.destination(prefix).adj_rib_in);
}

AttributesId run_import(const Context& speaker, PeerId from, PrefixId prefix,
                        AttributesId received) {
  Tables& tables = speaker.tables;
  return import_route(speaker.view(), tables.attributes, from, tables.prefixes[prefix], received);
}

AttributesId accepted_form(const Context& speaker, PeerId from, PrefixId prefix,
                           AttributesId received) {
  if (from == kSelf) return received;
  if (check_received(speaker.view(), from, received) != Refusal::kNone) return kNoRoute;
  if (!speaker.tables.shortcuts || speaker.settings(from).import_policy != kNone<PolicyId>) {
    return run_import(speaker, from, prefix, received);
  }
  const ConfigId config = speaker.self.peers[from].config.session;
  RememberedImport& known =
      speaker.tables.imports[combine(raw(received), raw(config)) % Tables::kRememberedImports];
  if (known.received != received || known.config != config) {
    known = {received, config, run_import(speaker, from, prefix, received)};
  }
  return known.accepted;
}

void add_candidate(const Context& speaker, Route route) {
  if (!route.exists()) return;
  if (const auto candidate = make_candidate(speaker.view(), route)) {
    speaker.tables.scratch.candidates.push_back(*candidate);
  }
}

// Makes the best of the gathered candidates the Loc-RIB's route.
void install_best(const Context& speaker, PrefixId prefix) {
  std::vector<Candidate>& candidates = speaker.tables.scratch.candidates;
  keep_best(candidates);
  const bool usable = speaker.self.running && !candidates.empty();
  const Route after = usable ? candidates.front().route : Route{};
  candidates.clear();
  const Route before = std::exchange(speaker.self.destinations[prefix].best, after);
  if (before == after) return;
  speaker.host.best_changed(prefix, before, after);
  disseminate(speaker, prefix, before);
}

void decide(const Context& speaker, PrefixId prefix) {
  for (const AdjRibInEntry& entry : received_for(speaker.self, prefix)) {
    add_candidate(speaker, {entry.peer, entry.accepted});
  }
  install_best(speaker, prefix);
}

// Without MEDs the steps are a total order, so a route that is not the best needs one comparison.
// With them, even the loss of a losing route can change the winner.
void decide_after_change(const Context& speaker, PrefixId prefix, Route changed) {
  const Route best = speaker.self.destinations[prefix].best;
  if (!speaker.tables.shortcuts || speaker.self.has_seen_med || best.peer == changed.peer) {
    decide(speaker, prefix);
  } else if (changed.exists()) {
    add_candidate(speaker, best);
    add_candidate(speaker, changed);
    install_best(speaker, prefix);
  }
}

void import_entry(const Context& speaker, PrefixId prefix, AdjRibInEntry& entry) {
  const Route route{entry.peer, accepted_form(speaker, entry.peer, prefix, entry.received)};
  if (std::exchange(entry.accepted, route.attributes) == route.attributes) return;
  if (route.exists()) {
    SpeakerState& self = speaker.self;
    self.has_seen_med |= speaker.tables.attributes[route.attributes].med != 0;
    const Ipv4Address next_hop = speaker.view().next_hop(route);
    if (needs_resolving(speaker.view(), route) && !self.next_hop_costs.contains(next_hop)) {
      self.next_hop_costs.emplace(next_hop, speaker.host.resolve(next_hop));
    }
  }
  decide_after_change(speaker, prefix, route);
}

}  // namespace

void learn_route(const Context& speaker, PeerId from, PrefixId prefix, AttributesId received) {
  SpeakerState& self = speaker.self;
  if (raw(prefix) >= self.destinations.size()) self.destinations.resize(raw(prefix) + 1);
  const std::span<AdjRibInEntry> entries = received_for(self, prefix);
  const std::size_t position = position_of(entries, from);
  if (position == entries.size() || entries[position].peer != from) {
    self.adj_ribs_in.insert(self.destinations[prefix].adj_rib_in, position, {.peer = from});
    if (from != kSelf) ++self.peers[from].rib_entries;
  }
  AdjRibInEntry& entry = received_for(self, prefix)[position];
  entry.received = received;
  import_entry(speaker, prefix, entry);
}

void forget_route(const Context& speaker, PeerId from, PrefixId prefix) {
  SpeakerState& self = speaker.self;
  const std::span<AdjRibInEntry> entries = received_for(self, prefix);
  const std::size_t position = position_of(entries, from);
  if (position == entries.size() || entries[position].peer != from) return;
  self.adj_ribs_in.erase(self.destinations[prefix].adj_rib_in, position);
  if (from != kSelf) --self.peers[from].rib_entries;
  decide_after_change(speaker, prefix, {from, kNoRoute});
}

void forget_peer(const Context& speaker, PeerId peer) {
  for (const PrefixId prefix : speaker.tables.prefixes.in_order()) {
    if (speaker.self.peers[peer].rib_entries == 0) break;
    forget_sent(speaker.self, peer, prefix);
    forget_route(speaker, peer, prefix);
  }
}

void reimport(const Context& speaker, PeerId from) {
  for (const PrefixId prefix : speaker.tables.prefixes.in_order()) {
    if (AdjRibInEntry* entry = entry_of(received_for(speaker.self, prefix), from)) {
      import_entry(speaker, prefix, *entry);
    }
  }
}

void decide_all(const Context& speaker) {
  if (speaker.self.destinations.empty()) return;
  for (const PrefixId prefix : speaker.tables.prefixes.in_order()) {
    if (!received_for(speaker.self, prefix).empty()) decide(speaker, prefix);
  }
}

void resolve_next_hops(const Context& speaker) {
  std::vector<Ipv4Address> changed;  // Sorted, as the map is.
  for (auto& [next_hop, cost] : speaker.self.next_hop_costs) {
    const std::optional<std::uint64_t> now = speaker.host.resolve(next_hop);
    if (std::exchange(cost, now) != now) changed.push_back(next_hop);
  }
  if (changed.empty()) return;
  const auto affected = [&](const AdjRibInEntry& entry) {
    const Route route{entry.peer, entry.accepted};
    return route.exists() && std::ranges::binary_search(changed, speaker.view().next_hop(route));
  };
  for (const PrefixId prefix : speaker.tables.prefixes.in_order()) {
    if (std::ranges::any_of(received_for(speaker.self, prefix), affected)) decide(speaker, prefix);
  }
}

}  // namespace reconverge::bgp

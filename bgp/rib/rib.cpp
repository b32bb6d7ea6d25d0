#include "bgp/rib/rib.hpp"

#include <algorithm>

#include "bgp/rib/adj_rib_out.hpp"
#include "bgp/rib/aggregation.hpp"
#include "bgp/rib/explain.hpp"
#include "bgp/rib/next_hops.hpp"
#include "bgp/support/text.hpp"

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

void log_ignored(const Context& speaker, PeerId from, PrefixId prefix, Refusal refusal) {
  speaker.host.notice({NoticeKind::kRouteIgnored, from, speaker.tables.prefixes[prefix],
                       describe(speaker.view(), from, {refusal}).reason});
}

AttributesId accepted_form(const Context& speaker, PeerId from, PrefixId prefix,
                           AttributesId received) {
  if (from == kSelf) return received;
  const Refusal refusal = check_received(speaker.view(), from, received);
  if (refusal == Refusal::kOwnNextHop || refusal == Refusal::kOffLinkNextHop) {
    log_ignored(speaker, from, prefix, refusal);  // 6.3
  }
  if (refusal != Refusal::kNone) return kNoRoute;
  if (!speaker.tables.shortcuts || speaker.settings(from).import_policy != kNone<PolicyId>) {
    return run_import(speaker, from, prefix, received);
  }
  // Without a policy, the result depends on nothing but the kind of session.
  const SessionConfig& settings = speaker.settings(from);
  const auto kind =
      static_cast<std::uint8_t>(settings.internal ? 0 : 1 + raw(settings.relationship));
  AttributeTable& table = speaker.tables.attributes;
  if (const AttributesId known = table.imported(received, kind); known != kNoRoute) return known;
  const AttributesId accepted = run_import(speaker, from, prefix, received);
  table.remember_import(received, kind, accepted);
  return accepted;
}

void add_candidate(const Context& speaker, PrefixId prefix, Route route) {
  if (!route.exists()) return;
  const Resolution resolution = resolve(speaker.view(), speaker.tables.prefixes[prefix], route);
  if (const auto candidate = make_candidate(speaker.view(), route, resolution.cost)) {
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
  note_contributor_change(speaker.self, speaker.tables.prefixes[prefix], prefix);
  if (may_carry_next_hops(speaker.self, speaker.tables.prefixes[prefix])) {
    speaker.self.changed_carrier = prefix;
    speaker.self.has_stale_dependents = true;
  }
}

void decide(const Context& speaker, PrefixId prefix) {
  for (const AdjRibInEntry& entry : received_for(speaker.self, prefix)) {
    if (entry.accepted != kNoRoute) __builtin_prefetch(&speaker.tables.attributes[entry.accepted]);
  }
  for (const AdjRibInEntry& entry : received_for(speaker.self, prefix)) {
    add_candidate(speaker, prefix, {entry.peer, entry.accepted});
  }
  install_best(speaker, prefix);
}

// Without MEDs the steps are a total order, so a route that is not the best needs one comparison.
// With them, even the loss of a losing route can change the winner.
void decide_after_change(const Context& speaker, PrefixId prefix, Route changed) {
  const Route best = speaker.self.destinations[prefix].best;
  if (!speaker.tables.shortcuts || speaker.self.has_seen_med || speaker.self.has_stale_dependents ||
      best.peer == changed.peer) {
    decide(speaker, prefix);
  } else if (changed.exists()) {
    add_candidate(speaker, prefix, best);
    add_candidate(speaker, prefix, changed);
    install_best(speaker, prefix);
  }
}

// Counts a route in or out. Returns false for one that the peer's limit has no room for (6.7).
bool count_accepted(const Context& speaker, PeerId from, PrefixId prefix, bool accepted) {
  if (from == kSelf) return true;
  Peer& peer = speaker.self.peers[from];
  const SessionConfig& settings = speaker.settings(from);
  if (!accepted || peer.prefixes_accepted < settings.max_prefixes) {
    peer.prefixes_accepted += accepted ? 1 : -1U;
    return true;
  }
  if (!std::exchange(peer.over_limit, true)) {
    speaker.host.notice({NoticeKind::kPrefixLimit, from, speaker.tables.prefixes[prefix],
                         concat("it is over the limit of ", settings.max_prefixes, " prefixes, so ",
                                settings.allow_automatic_stop ? "the session is shut down"
                                                              : "further ones are discarded")});
  }
  return false;
}

void look_up_next_hop(const Context& speaker, PrefixId prefix, Route route) {
  const Ipv4Address next_hop = speaker.view().next_hop(route);
  if (!speaker.self.next_hops.contains(next_hop)) {
    speaker.self.next_hops.emplace(next_hop, speaker.host.resolve(next_hop));
  }
  const Refusal refusal = resolve(speaker.view(), speaker.tables.prefixes[prefix], route).refusal;
  if (refusal != Refusal::kUnresolvable) log_ignored(speaker, route.peer, prefix, refusal);
}

void import_entry(const Context& speaker, PrefixId prefix, AdjRibInEntry& entry) {
  const Route route{entry.peer, accepted_form(speaker, entry.peer, prefix, entry.received)};
  if (route.exists() != (entry.accepted != kNoRoute) &&
      !count_accepted(speaker, entry.peer, prefix, route.exists())) {
    return;
  }
  if (std::exchange(entry.accepted, route.attributes) == route.attributes) return;
  if (route.exists()) {
    speaker.self.has_seen_med |= speaker.tables.attributes[route.attributes].med != 0;
    if (needs_resolving(speaker.view(), route)) look_up_next_hop(speaker, prefix, route);
  }
  decide_after_change(speaker, prefix, route);
}

// Where a next hop is one of `changed`, which is sorted, or may resolve through BGP.
void decide_for_next_hops(const Context& speaker, std::span<const Ipv4Address> changed) {
  const auto affected = [&](const AdjRibInEntry& entry) {
    const Route route{entry.peer, entry.accepted};
    if (!route.exists() || !needs_resolving(speaker.view(), route)) return false;
    const Ipv4Address next_hop = speaker.view().next_hop(route);
    const std::optional<Reach> reach = speaker.self.next_hops.at(next_hop);
    return !reach || reach->prefix_length < 32 || std::ranges::binary_search(changed, next_hop);
  };
  for (const PrefixId prefix : speaker.tables.prefixes.in_order()) {
    if (std::ranges::any_of(received_for(speaker.self, prefix), affected)) decide(speaker, prefix);
  }
}

}  // namespace

void learn_route(const Context& speaker, PeerId from, PrefixId prefix, AttributesId received) {
  SpeakerState& self = speaker.self;
  if (raw(prefix) >= self.destinations.size()) self.destinations.resize(raw(prefix) + 1);
  const std::span<AdjRibInEntry> entries = received_for(self, prefix);
  const std::size_t position = position_of(entries, from, self.peers.size());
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
  const std::size_t position = position_of(entries, from, self.peers.size());
  if (position == entries.size() || entries[position].peer != from) return;
  if (entries[position].accepted != kNoRoute) count_accepted(speaker, from, prefix, false);
  self.adj_ribs_in.erase(self.destinations[prefix].adj_rib_in, position);
  if (from != kSelf) --self.peers[from].rib_entries;
  decide_after_change(speaker, prefix, {from, kNoRoute});
}

void forget_peer(const Context& speaker, PeerId peer) {
  speaker.self.peers[peer].over_limit = false;
  for (const PrefixId prefix : speaker.tables.prefixes.in_order()) {
    if (speaker.self.peers[peer].rib_entries == 0) break;
    forget_sent(speaker.self, peer, prefix);
    forget_route(speaker, peer, prefix);
  }
}

void reimport(const Context& speaker, PeerId from) {
  for (const PrefixId prefix : speaker.tables.prefixes.in_order()) {
    if (AdjRibInEntry* entry = received_entry(speaker.self, from, prefix)) {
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
  for (auto& [next_hop, reach] : speaker.self.next_hops) {
    const std::optional<Reach> now = speaker.host.resolve(next_hop);
    if (std::exchange(reach, now) != now) changed.push_back(next_hop);
  }
  if (!changed.empty()) decide_for_next_hops(speaker, changed);
}

void update_dependents(const Context& speaker) {
  // Preferences among routes that resolve through each other can form a circle.
  constexpr int kMostRounds = 64;
  SpeakerState& self = speaker.self;
  for (int round = 0; std::exchange(self.has_stale_dependents, false); ++round) {
    if (round == kMostRounds) {
      speaker.host.notice({NoticeKind::kRouteIgnored, kNone<PeerId>, std::nullopt,
                           "routes that resolve through each other do not settle"});
      break;
    }
    update_aggregates(speaker);
    self.following = std::exchange(self.changed_carrier, kNone<PrefixId>);
    if (self.following != kNone<PrefixId>) decide_for_next_hops(speaker, {});
  }
  self.following = kNone<PrefixId>;
}

}  // namespace reconverge::bgp

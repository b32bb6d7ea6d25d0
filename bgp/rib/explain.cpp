#include "bgp/rib/explain.hpp"

#include <algorithm>

#include "bgp/rib/adj_rib_out.hpp"
#include "bgp/rib/next_hops.hpp"
#include "bgp/support/text.hpp"

namespace reconverge::bgp {
namespace {

std::string policy_reason(const Policy& policy, const Ruling& ruling) {
  const std::string name = policy.name.empty() ? "the policy" : "policy " + quote(policy.name);
  return ruling.term ? concat("term ", *ruling.term + 1, " of ", name, " rejects it")
                     : concat("no term of ", name, " accepts it");
}

Ruling why_not_imported(View speaker, const AdjRibInEntry& entry, PrefixId prefix) {
  const Refusal refusal = check_received(speaker, entry.peer, entry.received);
  if (refusal != Refusal::kNone) return {refusal, {}};
  PathAttributes attributes = speaker.tables.attributes.decode(entry.received);
  const Ruling ruling =
      apply_import(speaker, entry.peer, speaker.tables.prefixes[prefix], attributes);
  if (!ruling.passed()) return ruling;
  return {speaker.self.peers[entry.peer].over_limit ? Refusal::kPrefixLimit : Refusal::kTooLarge};
}

}  // namespace

Obstacle describe(View speaker, PeerId peer, const Ruling& ruling) {
  const SessionConfig& settings = speaker.settings(peer);
  const auto& policies = speaker.tables.policies;
  switch (ruling.refusal) {
    case Refusal::kNone:
      break;
    case Refusal::kAsLoop:
      return {"as_loop", concat("the path already holds AS", speaker.self.config.asn)};
    case Refusal::kOriginatorLoop:
      return {"originator_loop", "it is this router's own route, reflected back"};
    case Refusal::kClusterLoop:
      return {"cluster_loop", "it has already passed through this cluster"};
    case Refusal::kOwnNextHop:
      return {"own_next_hop", "its next hop is this router"};
    case Refusal::kImportPolicy:
      return {"import_policy", policy_reason(*policies[settings.import_policy], ruling)};
    case Refusal::kOffLinkNextHop:
      return {"off_link_next_hop", "its next hop is not on the link that it came over"};
    case Refusal::kPrefixLimit:
      return {"prefix_limit",
              concat("it came when the limit of ", settings.max_prefixes, " prefixes was reached")};
    case Refusal::kUnresolvable:
      return {"unresolvable", "there is no route to its next hop"};
    case Refusal::kResolvesThroughItself:
      return {"unresolvable", "the route to its next hop would be this route itself"};
    case Refusal::kSummarized:
      return {"summarized", "it advertises only an aggregate in its place"};
    case Refusal::kOldVersion:
      return {"old_version", concat("BGP-", +speaker.self.peers[peer].leading().version, ' ',
                                    ruling.version_lacks)};
    case Refusal::kTooLarge:
      return {"too_large", "its attributes do not fit into a message"};
    case Refusal::kNoAdvertise:
      return {"no_advertise", "its best route carries no-advertise"};
    case Refusal::kNoExport:
      return {"no_export", "its best route carries no-export"};
    case Refusal::kRelationship:
      return {"relationship",
              "its best route is from a peer or provider, so only customers get it"};
    case Refusal::kInternalRoute:
      return {"internal_route",
              "its best route is internal, and neither end is its reflector client"};
    case Refusal::kCameFromPeer:
      return {"came_from_here", "its best route came from this router"};
    case Refusal::kSenderLoop:
      return {"sender_loop_check", "its best route already passes through this AS"};
    case Refusal::kExportPolicy:
      return {"export_policy", policy_reason(*policies[settings.export_policy], ruling)};
  }
  return {};
}

std::vector<RouteFate> explain_choice(View speaker, PrefixId prefix) {
  std::vector<RouteFate> fates;
  if (!speaker.self.running) return fates;
  std::vector<Candidate> candidates;
  for (const AdjRibInEntry& entry :
       speaker.self.adj_ribs_in.view(speaker.self.destination(prefix).adj_rib_in)) {
    const Route route{entry.peer, entry.accepted};
    if (!route.exists()) {
      fates.push_back({{entry.peer, entry.received},
                       describe(speaker, entry.peer, why_not_imported(speaker, entry, prefix))});
      continue;
    }
    const Resolution resolution = resolve(speaker, speaker.tables.prefixes[prefix], route);
    if (const auto candidate = make_candidate(speaker, route, resolution.cost)) {
      candidates.push_back(*candidate);
    } else {
      fates.push_back({route, describe(speaker, entry.peer, {resolution.refusal})});
    }
  }
  keep_best(candidates, [&](const DecisionStep& step, const auto& loser, const auto& winner) {
    fates.push_back(
        {loser.route,
         {std::string(step.name), concat(step.describe(loser, winner), " (", step.clause, ")")}});
  });
  if (!candidates.empty()) fates.push_back({candidates.front().route, {}});
  std::ranges::reverse(fates);
  return fates;
}

Obstacle explain_silence(const Context& speaker, PeerId peer, PrefixId prefix) {
  const Route best = speaker.self.destination(prefix).best;
  if (!speaker.self.peers[peer].established()) return {"session_down", "the session is down"};
  if (!best.exists()) return {"no_route", "it has no route itself"};

  const Prefix value = speaker.tables.prefixes[prefix];
  PathAttributes attributes = speaker.tables.attributes.decode(best.attributes);
  Ruling ruling = apply_export(speaker.view(), speaker.settings(peer), value, best, attributes);
  if (ruling.passed()) {
    AttributeTable& table = speaker.tables.attributes;
    AttributesId exported = table.intern(attributes);
    ruling = exported == kNoRoute ? Ruling{Refusal::kTooLarge}
                                  : fit_to_peer(speaker.view(), table, peer, value, best, exported);
  }
  if (!ruling.passed()) return describe(speaker.view(), peer, ruling);
  if (sent_entry(speaker.self, peer, prefix)->pending()) {
    return {"held_back", "its UPDATE waits for a timer or for TCP"};
  }
  return {};
}

}  // namespace reconverge::bgp

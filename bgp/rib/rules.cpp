#include "bgp/rib/rules.hpp"

#include "bgp/wire/update.hpp"

namespace reconverge::bgp {
namespace {

Ruling refuse(Refusal refusal) { return {refusal, std::nullopt}; }

Ruling run_policy(const Tables& tables, PolicyId policy, Refusal refusal, Prefix prefix,
                  PathAttributes& attributes, std::optional<Asn> prepended) {
  if (policy == kNone<PolicyId>) return {};
  const PolicyResult result = tables.policies[policy]->evaluate(prefix, attributes, prepended);
  return result.accepted ? Ruling{} : Ruling{refusal, result.term};
}

void forget_reflection(PathAttributes& attributes) {
  attributes.originator_id.reset();
  attributes.cluster_list.clear();
}

Ruling export_inside(View speaker, const SessionConfig& to, Prefix prefix, Route best,
                     PathAttributes& attributes) {
  attributes.next_hop = speaker.next_hop(best);
  if (speaker.is_internal(best.peer)) {
    // 9.2 forbids this; RFC 4456 section 6 allows it from or to a client.
    if (!to.route_reflector_client && !speaker.settings(best.peer).route_reflector_client) {
      return refuse(Refusal::kInternalRoute);
    }
    if (!attributes.originator_id) {
      attributes.originator_id = speaker.self.peers[best.peer].leading().identifier;
    }
    attributes.cluster_list.insert(attributes.cluster_list.begin(), speaker.self.config.cluster_id);
  } else if (to.next_hop_self) {
    attributes.next_hop = kSendersAddress;
  }
  // 5.1.2 a: the path stays as it is inside the AS, so nothing is prepended.
  return run_policy(speaker.tables, to.export_policy, Refusal::kExportPolicy, prefix, attributes,
                    std::nullopt);
}

Ruling export_outside(View speaker, const SessionConfig& to, Prefix prefix,
                      PathAttributes& attributes) {
  if (attributes.has(kNoExport) || attributes.has(kNoExportSubconfed)) {
    return refuse(Refusal::kNoExport);
  }
  if (!prepare_for_export(to.relationship, attributes)) return refuse(Refusal::kRelationship);
  if (!attributes.as_path.empty()) attributes.med.reset();  // 5.1.4: it came from another AS.
  const Asn own = speaker.self.config.asn;
  const Ruling ruling =
      run_policy(speaker.tables, to.export_policy, Refusal::kExportPolicy, prefix, attributes, own);
  attributes.as_path.prepend(own);
  attributes.next_hop = kSendersAddress;
  attributes.local_pref.reset();  // 5.1.5
  forget_reflection(attributes);
  return ruling;
}

}  // namespace

Refusal check_received(View speaker, PeerId from, AttributesId received) {
  const AttributeTable& table = speaker.tables.attributes;
  const SpeakerConfig& own = speaker.self.config;
  if (table.path_contains(received, own.asn)) return Refusal::kAsLoop;  // 9.1.2
  if (speaker.is_internal(from)) {                                      // RFC 4456 section 8
    if (table[received].originator_id == own.identifier) return Refusal::kOriginatorLoop;
    if (table.cluster_list_contains(received, own.cluster_id)) return Refusal::kClusterLoop;
  }
  if (table[received].next_hop == speaker.self.peers[from].config.local_address) {
    return Refusal::kOwnNextHop;  // 6.3
  }
  return Refusal::kNone;
}

Ruling apply_import(View speaker, PeerId from, Prefix prefix, PathAttributes& attributes) {
  const SessionConfig& settings = speaker.settings(from);
  if (!settings.internal) {
    forget_reflection(attributes);
    classify_on_import(settings.relationship, attributes);
  } else if (!attributes.local_pref) {
    attributes.local_pref = kDefaultLocalPref;
  }
  return run_policy(speaker.tables, settings.import_policy, Refusal::kImportPolicy, prefix,
                    attributes, attributes.as_path.first());
}

bool needs_resolving(View speaker, Route route) {
  return speaker.is_internal(route.peer) ||
         speaker.tables.attributes[route.attributes].next_hop != kSendersAddress;
}

std::optional<Candidate> make_candidate(View speaker, Route route) {
  return make_candidate(speaker, route,
                        needs_resolving(speaker, route)
                            ? speaker.self.next_hop_costs.at(speaker.next_hop(route))
                            : 0);
}

std::optional<Candidate> make_candidate(View speaker, Route route,
                                        std::optional<std::uint64_t> igp_cost) {
  if (!igp_cost) return std::nullopt;
  const AttributeSummary& summary = speaker.tables.attributes[route.attributes];
  Candidate candidate{
      .route = route,
      .local_pref = summary.local_pref,
      .path_length = summary.path_length,
      .origin = summary.origin,
      .neighbor_as = summary.first_asn == Asn{} ? speaker.self.config.asn : summary.first_asn,
      .med = summary.med,
      .cluster_list_length = summary.cluster_list_length};
  if (route.peer == kSelf) return candidate;

  candidate.igp_cost = *igp_cost;
  const Peer& peer = speaker.self.peers[route.peer];
  candidate.internal = speaker.is_internal(route.peer);
  // RFC 4456 section 9: the originator stands in for the reflector.
  candidate.identifier =
      summary.originator_id == Ipv4Address{} ? peer.leading().identifier : summary.originator_id;
  candidate.peer_address = peer.config.address;
  return candidate;
}

Ruling apply_export(View speaker, const SessionConfig& to, Prefix prefix, Route best,
                    PathAttributes& attributes) {
  if (attributes.has(kNoAdvertise)) return refuse(Refusal::kNoAdvertise);
  return to.internal ? export_inside(speaker, to, prefix, best, attributes)
                     : export_outside(speaker, to, prefix, attributes);
}

AttributesId import_route(View speaker, AttributeTable& table, PeerId from, Prefix prefix,
                          AttributesId received) {
  PathAttributes attributes = table.decode(received);
  return apply_import(speaker, from, prefix, attributes).passed() ? table.intern(attributes)
                                                                  : kNoRoute;
}

AttributesId export_route(View speaker, AttributeTable& table, PeerId to, Prefix prefix,
                          Route best) {
  PathAttributes attributes = table.decode(best.attributes);
  return apply_export(speaker, speaker.settings(to), prefix, best, attributes).passed()
             ? table.intern(attributes)
             : kNoRoute;
}

Refusal check_outgoing(View speaker, PeerId to, Prefix prefix, Route best, AttributesId exported) {
  const AttributeTable& table = speaker.tables.attributes;
  const SessionConfig& settings = speaker.settings(to);
  const Peer& peer = speaker.self.peers[to];
  if (settings.internal) {
    if (to == best.peer) return Refusal::kCameFromPeer;
  } else if (settings.sender_loop_check && table.path_contains(exported, peer.config.asn)) {
    return Refusal::kSenderLoop;
  }
  if (!fits_in_update(table.encoded_size(exported, peer.leading().encoding()), prefix)) {
    return Refusal::kTooLarge;  // 9.2
  }
  return Refusal::kNone;
}

}  // namespace reconverge::bgp

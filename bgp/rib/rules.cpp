#include "bgp/rib/rules.hpp"

#include "bgp/legacy/bgp2.hpp"
#include "bgp/rib/aggregation.hpp"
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

Ruling export_outside(View speaker, const SessionConfig& to, Prefix prefix, Route best,
                      PathAttributes& attributes) {
  if (attributes.has(kNoExport) || attributes.has(kNoExportSubconfed)) {
    return refuse(Refusal::kNoExport);
  }
  if (!prepare_for_export(to.relationship, attributes)) return refuse(Refusal::kRelationship);
  const bool from_own_as =
      best.peer == kSelf || (speaker.is_internal(best.peer) && attributes.as_path.empty());
  if (!from_own_as) attributes.med.reset();  // 5.1.4
  const Asn own = speaker.self.config.asn;
  const Ruling ruling =
      run_policy(speaker.tables, to.export_policy, Refusal::kExportPolicy, prefix, attributes, own);
  attributes.as_path.prepend(own);
  attributes.next_hop = kSendersAddress;
  attributes.local_pref.reset();  // 5.1.5
  forget_reflection(attributes);
  return ruling;
}

// 5.1.3, cases 2 and 3
bool keeps_next_hop(View speaker, PeerId to, Route best) {
  const SessionConfig& settings = speaker.settings(to);
  const bool on_lan = settings.subnet_length < 32 && settings.third_party_next_hop;
  if (!(on_lan || settings.next_hop_unchanged) || settings.internal || best.peer == kSelf) {
    return false;
  }
  const Ipv4Address next_hop = speaker.next_hop(best);
  return next_hop != speaker.self.peers[to].config.address &&
         (settings.next_hop_unchanged || speaker.is_on_link(to, next_hop));
}

Ruling fit_to_old_version(View speaker, AttributeTable& table, PeerId to, Prefix prefix,
                          AttributesId& exported) {
  const std::uint8_t version = speaker.self.peers[to].leading().version;
  PathAttributes attributes = table.decode(exported);
  if (const std::string_view lack = legacy::obstacle(version, prefix, attributes); !lack.empty()) {
    return {Refusal::kOldVersion, std::nullopt, lack};
  }
  legacy::reduce(version, speaker.settings(to), attributes);
  if (Buffer message;
      version > 1 && legacy::bgp2::encode_update(attributes, {&prefix, 1}, true, message) == 0) {
    return refuse(Refusal::kTooLarge);
  }
  exported = table.intern(attributes);
  return {};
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
  // 6.3
  const Ipv4Address next_hop = table[received].next_hop;
  if (next_hop == kSendersAddress) return Refusal::kNone;
  if (next_hop == speaker.self.peers[from].config.local_address || next_hop == own.identifier) {
    return Refusal::kOwnNextHop;
  }
  const bool one_hop = !speaker.is_internal(from) && !speaker.settings(from).multihop;
  return one_hop && !speaker.is_on_link(from, next_hop) ? Refusal::kOffLinkNextHop : Refusal::kNone;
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
  if (peer.leading().version == 1) {
    candidate.med_scope = speaker.tables.attributes.path_hash(route.attributes);
  }
  return candidate;
}

Ruling apply_export(View speaker, const SessionConfig& to, Prefix prefix, Route best,
                    PathAttributes& attributes) {
  if (attributes.has(kNoAdvertise)) return refuse(Refusal::kNoAdvertise);
  if (is_summarized(speaker.self, prefix)) return refuse(Refusal::kSummarized);
  if (!attributes.unknown.empty() && !to.versions.has(1)) legacy::drop_directions(attributes);
  return to.internal ? export_inside(speaker, to, prefix, best, attributes)
                     : export_outside(speaker, to, prefix, best, attributes);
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

Ruling fit_to_peer(View speaker, AttributeTable& table, PeerId to, Prefix prefix, Route best,
                   AttributesId& exported) {
  const SessionConfig& settings = speaker.settings(to);
  const Peer& peer = speaker.self.peers[to];
  const Connection& connection = peer.leading();
  if (settings.internal) {
    if (to == best.peer) return refuse(Refusal::kCameFromPeer);
  } else if ((settings.sender_loop_check || connection.version == 1) &&  // RFC 1105 section 5
             table.path_contains(exported, peer.config.asn)) {
    return refuse(Refusal::kSenderLoop);
  }
  if (keeps_next_hop(speaker, to, best)) {
    PathAttributes attributes = table.decode(exported);
    attributes.next_hop = speaker.next_hop(best);
    exported = table.intern(attributes);
  }
  if (connection.version != kBgp4) return fit_to_old_version(speaker, table, to, prefix, exported);
  const bool fits = fits_in_update(table.encoded_size(exported, connection.encoding()), prefix);
  return fits ? Ruling{} : refuse(Refusal::kTooLarge);  // 9.2
}

}  // namespace reconverge::bgp

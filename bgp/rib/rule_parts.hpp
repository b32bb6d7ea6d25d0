// What the rules for import and for export share.
#pragma once

#include "bgp/rib/rules.hpp"

namespace reconverge::bgp {

inline Ruling refuse(Refusal refusal) { return {refusal, std::nullopt}; }

inline Situation situation_of(View speaker, PeerId neighbor, Prefix prefix, Route route) {
  const SpeakerState& self = speaker.self;
  const auto identifier = [&](PeerId peer) { return self.peers[peer].leading().identifier; };
  return {
      .environment = speaker.tables.environment,
      .prefix = prefix,
      .own = self.config.outer_asn(),
      .relationship = speaker.settings(neighbor).relationship,
      .neighbor_asn = self.peers[neighbor].config.asn,
      .router = self.config.identifier,
      .neighbor = identifier(neighbor),
      .learned_from = route.peer == kSelf ? std::nullopt : std::optional(identifier(route.peer))};
}

// RFC 8212. A relationship is a policy too.
inline bool lacks_policy(const SessionConfig& settings, PolicyId policy) {
  return settings.require_policy && policy == kNone<PolicyId> &&
         settings.relationship == Relationship::kUnspecified;
}

}  // namespace reconverge::bgp

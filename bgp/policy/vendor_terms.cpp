#include "bgp/policy/vendor_terms.hpp"

#include <algorithm>

#include "bgp/policy/relationship.hpp"

namespace reconverge::bgp {
namespace {

std::uint32_t shifted(std::uint32_t value, std::int64_t change) {
  return static_cast<std::uint32_t>(std::clamp<std::int64_t>(value + change, 0, UINT32_MAX));
}

}  // namespace

bool Wildcard::matches(Prefix prefix) const {
  const std::uint32_t netmask = raw(Prefix::around(Ipv4Address{UINT32_MAX}, prefix.length).ipv4());
  return prefix.family == Family::kIpv4 &&
         ((raw(prefix.ipv4()) ^ address) & ~address_wildcard) == 0 &&
         ((netmask ^ mask) & ~mask_wildcard) == 0;
}

bool VendorMatch::holds(Prefix prefix, const PathAttributes& attributes) const {
  if (wildcard && !wildcard->matches(prefix)) return false;
  if (!community_expression && !community_count) return true;
  const std::vector<std::string> texts = communities_of(attributes, community_kind);
  std::string all;
  for (const std::string& text : texts) all.append(all.empty() ? "" : " ").append(text);
  return community_count.value_or(texts.size()) == texts.size() &&
         (!community_expression || community_expression->matches(all));
}

void VendorActions::apply(PathAttributes& attributes) const {
  AsPath& path = attributes.as_path;
  for (const Asn asn : excluded) {
    for (PathSegment& segment : path.segments) std::erase(segment.members, asn);
    std::erase_if(path.segments, [](const PathSegment& it) { return it.members.empty(); });
  }
  if (repeats_of_first != 0 && path.first()) path.prepend(*path.first(), repeats_of_first);
  for (std::size_t i = prepended.size(); i-- > 0;) path.prepend(prepended[i]);
  if (med_change != 0) attributes.med = shifted(attributes.med.value_or(0), med_change);
  if (local_pref_change != 0)
    attributes.local_pref =
        shifted(attributes.local_pref.value_or(kDefaultLocalPref), local_pref_change);
}

}  // namespace reconverge::bgp

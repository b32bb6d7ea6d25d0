#include "bgp/policy/rpki.hpp"

#include <algorithm>

#include "bgp/support/text.hpp"

namespace reconverge::bgp {
namespace {

// How many ASes from the start of `hops` could each be a customer of the next.
std::size_t longest_ramp(const Aspas& aspas, const std::vector<Asn>& hops) {
  for (std::size_t i = 0; i + 1 < hops.size(); ++i) {
    const auto record = aspas.find(hops[i]);
    if (record != aspas.end() && !record->second.contains(hops[i + 1])) return i + 1;
  }
  return hops.size();
}

std::string denial(const std::vector<Asn>& hops, std::size_t ramp) {
  return concat("AS", hops[ramp - 1], " does not list AS", hops[ramp], " as a provider");
}

}  // namespace

void Roas::add(Prefix prefix, Grant grant) {
  table_[prefix].insert(grant);
  lengths_.at(raw(prefix.family)).set(prefix.length);
}

std::vector<const Roas::Table::value_type*> Roas::covering(Prefix prefix) const {
  std::vector<const Table::value_type*> found;
  for (unsigned length = 0; length <= prefix.length; ++length) {
    if (!lengths_.at(raw(prefix.family))[length]) continue;
    const auto entry = table_.find(prefix.with_length(length));
    if (entry != table_.end()) found.push_back(&*entry);
  }
  return found;
}

Validity Roas::validate(Prefix prefix, const AsPath& path, Asn own) const {
  std::optional<Asn> origin = own;  // Section 2
  if (!path.empty() && !path.segments.back().is_confederation()) {
    const PathSegment& last = path.segments.back();
    origin = last.type == SegmentType::kAsSet ? std::nullopt : std::optional(last.members.back());
  }
  Validity validity = Validity::kNotFound;
  for (const auto* entry : covering(prefix)) {
    validity = Validity::kInvalid;
    for (const Grant grant : entry->second) {
      if (grant.asn != Asn{} && grant.asn == origin && prefix.length <= grant.max_length) {
        return Validity::kValid;
      }
    }
  }
  return validity;
}

std::string Roas::describe_cover(Prefix prefix) const {
  const auto* entry = covering(prefix).back();
  const Grant grant = *entry->second.begin();
  return concat("the ROA for ", entry->first, " allows AS", grant.asn, " up to /",
                +grant.max_length);
}

std::string aspa_fault(const Aspas& aspas, const AsPath& path, std::optional<Asn> neighbor,
                       bool from_provider) {
  if (path.empty()) return "its path is empty";
  std::vector<Asn> down;  // From the neighbour, without prepends.
  for (const PathSegment& segment : path.segments) {
    if (segment.type != SegmentType::kAsSequence) return "its path has an AS_SET";
    down.insert(down.end(), segment.members.begin(), segment.members.end());
  }
  if (neighbor && neighbor != down.front()) return "its path does not begin with its sender's AS";
  down.erase(std::unique(down.begin(), down.end()), down.end());
  const std::vector<Asn> up(down.rbegin(), down.rend());
  const std::size_t up_ramp = longest_ramp(aspas, up);
  const std::size_t down_ramp = from_provider ? longest_ramp(aspas, down) : 0;
  if (up_ramp + down_ramp >= up.size()) return {};
  return denial(up, up_ramp) + (from_provider ? ", and " + denial(down, down_ramp) : "");
}

}  // namespace reconverge::bgp

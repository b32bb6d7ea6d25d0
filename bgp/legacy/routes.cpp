#include "bgp/legacy/routes.hpp"

#include <algorithm>
#include <array>

#include "bgp/rib/attribute_table.hpp"

namespace reconverge::bgp::legacy {
namespace {

constexpr std::uint8_t kDirectionsType = 0;
constexpr std::size_t kLongestBgp1Path = 254;  // Its count is one octet, and INCOMPLETE takes one.

bool has_directions(const PathAttributes& attributes) {
  return !attributes.unknown.empty() && attributes.unknown.front().type == kDirectionsType;
}

}  // namespace

std::string_view to_string(Direction direction) {
  constexpr std::array<std::string_view, 6> kNames{"internal", "up",       "down",
                                                   "h_link",   "egp_link", "incomplete"};
  return kNames.at(raw(direction));
}

Direction link_type_of(const SessionConfig& settings) {
  if (settings.internal) return Direction::kInternal;
  if (settings.relationship == Relationship::kProvider) return Direction::kUp;
  return settings.relationship == Relationship::kCustomer ? Direction::kDown
                                                          : Direction::kHorizontal;
}

std::optional<Prefix> network_at(Ipv4Address address) {
  if (!is_host_address(address)) return std::nullopt;
  const std::uint32_t first_octet = raw(address) >> 24U;
  const unsigned class_b_or_c = first_octet < 192 ? 16 : 24;
  const Prefix network = Prefix::around(address, first_octet < 128 ? 8 : class_b_or_c);
  return network.ipv4() == address ? std::optional(network) : std::nullopt;
}

std::vector<Asn> flatten(const AsPath& path) {
  std::vector<Asn> all;
  for (const PathSegment& segment : path.segments) {
    all.insert(all.end(), segment.members.begin(), segment.members.end());
  }
  return all;
}

AsPath as_sequence(const std::vector<Asn>& path) {
  AsPath sequence;
  std::for_each(path.rbegin(), path.rend(), [&](Asn asn) { sequence.prepend(asn); });
  return sequence;
}

bool has_repeats(std::vector<Asn> path) {
  std::ranges::sort(path);
  return std::ranges::adjacent_find(path) != path.end();
}

std::vector<Direction> directions_of(const PathAttributes& attributes) {
  std::vector directions(attributes.as_path.length(), Direction::kHorizontal);
  if (!has_directions(attributes)) return directions;
  // From the far end, since the path has grown at the near one.
  const Buffer& kept = attributes.unknown.front().value;
  for (std::size_t back = 1; back <= std::min(kept.size(), directions.size()); ++back) {
    const auto direction = static_cast<Direction>(kept[kept.size() - back]);
    if (direction == Direction::kUp || direction == Direction::kDown) {
      directions[directions.size() - back] = direction;
    }
  }
  return directions;
}

void set_directions(const std::vector<Direction>& directions, PathAttributes& attributes) {
  attributes.unknown = {{kDirectionsType, {}}};
  for (const Direction direction : directions) {
    attributes.unknown.front().value.push_back(raw(direction));
  }
}

void drop_directions(PathAttributes& attributes) {
  if (has_directions(attributes)) attributes.unknown.erase(attributes.unknown.begin());
}

std::string_view obstacle(std::uint8_t version, Prefix prefix, const PathAttributes& attributes) {
  const AsPath& path = attributes.as_path;
  if (network_at(prefix.ipv4()) != prefix) return "carries only whole class A, B and C networks";
  if (std::ranges::count(path.segments, SegmentType::kAsSet, &PathSegment::type) != 0) {
    return "has no AS_SET";
  }
  if (!path.empty() && path.segments.front().is_confederation()) return "has no confederations";
  if (path.needs_four_octets()) return "has no AS numbers above 65535";
  if (has_repeats(flatten(path))) return "takes a repeated AS for a loop";
  if (attributes.originator_id) return "has no route reflection";
  // In BGP-1, the largest metric means unreachable.
  if (attributes.med.value_or(0) > (version == 1 ? UINT16_MAX - 1U : UINT16_MAX)) {
    return "has only 16 bits for a metric";
  }
  if (version == 1 && (path.empty() || path.length() > kLongestBgp1Path)) {
    return "needs a path of 1 to 254 ASes";
  }
  return {};
}

void reduce(std::uint8_t version, const SessionConfig& to, PathAttributes& attributes) {
  attributes.as_path = as_sequence(flatten(attributes.as_path));
  attributes.local_pref.reset();
  attributes.atomic_aggregate = false;
  attributes.aggregator.reset();
  // RFC 1105 section 5 and RFC 1163 section 9. BGP-3 brought other next hops.
  if (version < 3) attributes.next_hop = kSendersAddress;
  if (version > 1) return;

  std::vector<Direction> directions = directions_of(attributes);
  if (!to.internal) directions.front() = link_type_of(to);
  if (attributes.origin == Origin::kEgp) directions.back() = Direction::kEgp;
  attributes = {.origin = attributes.origin,
                .as_path = attributes.as_path,
                .med = attributes.med == 0U ? std::nullopt : attributes.med};
  set_directions(directions, attributes);
}

}  // namespace reconverge::bgp::legacy

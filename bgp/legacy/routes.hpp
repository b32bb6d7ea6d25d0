// What is left of a route in a version before BGP-4.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "bgp/config.hpp"
#include "bgp/wire/attributes.hpp"

namespace reconverge::bgp::legacy {

/// RFC 1105 3.2 and 3.4. The last two are directions only, and the first is a link type only.
enum class Direction : std::uint8_t { kInternal, kUp, kDown, kHorizontal, kEgp, kIncomplete };

std::string_view to_string(Direction direction);
Direction link_type_of(const SessionConfig& settings);

/// The class A, B or C network that begins at this address, if there is one.
std::optional<Prefix> network_at(Ipv4Address address);

/// The same networks and attributes in every older version's UPDATE.
struct Update {
  PathAttributes attributes;
  std::vector<Prefix> reachable;
  std::vector<Prefix> unreachable;
};

std::vector<Asn> flatten(const AsPath& path);
AsPath as_sequence(const std::vector<Asn>& path);
bool has_repeats(std::vector<Asn> path);

/// BGP-1's direction for each AS of the path. Where it is not known, it is horizontal.
///
/// They are kept with a route as an unknown attribute of the reserved type 0, which only sessions
/// of BGP-1 pass on.
std::vector<Direction> directions_of(const PathAttributes& attributes);
void set_directions(const std::vector<Direction>& directions, PathAttributes& attributes);
void drop_directions(PathAttributes& attributes);

/// Why that version cannot carry an exported route, or nothing if it can.
std::string_view obstacle(std::uint8_t version, Prefix prefix, const PathAttributes& attributes);

/// Changes an exported route into what the peer will read from it.
void reduce(std::uint8_t version, const SessionConfig& to, PathAttributes& attributes);

}  // namespace reconverge::bgp::legacy

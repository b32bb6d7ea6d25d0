// The values that every layer speaks in, and their written forms. Parsers throw InputError.
#pragma once

#include <chrono>
#include <compare>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>

#include "bgp/support/ids.hpp"

namespace reconverge {

using Duration = std::chrono::nanoseconds;

/// Keeps sums of durations far from overflow.
inline constexpr Duration kLongestDuration = std::chrono::hours(24 * 365 * 10);

/// A fixed duration, or the bounds of a uniform draw.
struct DurationRange {
  Duration least{};
  Duration most{};

  auto operator<=>(const DurationRange&) const = default;
};

enum class Asn : std::uint32_t {};
enum class Ipv4Address : std::uint32_t {};
enum class Community : std::uint32_t {};

inline constexpr Asn kAsTrans{23456};  // RFC 6793
inline constexpr Asn kLargestTwoOctetAsn{65535};

// RFC 1997
inline constexpr Community kNoExport{0xffffff01};
inline constexpr Community kNoAdvertise{0xffffff02};
inline constexpr Community kNoExportSubconfed{0xffffff03};

struct Prefix {
  Ipv4Address address{};
  std::uint8_t length = 0;

  /// The prefix of that length which holds `address`.
  static constexpr Prefix around(Ipv4Address address, unsigned length) {
    const std::uint32_t mask = length == 0 ? 0 : UINT32_MAX << (32 - length);
    return {Ipv4Address{raw(address) & mask}, static_cast<std::uint8_t>(length)};
  }
  constexpr bool contains(Prefix other) const {
    return other.length >= length && around(other.address, length) == *this;
  }
  auto operator<=>(const Prefix&) const = default;
};

/// Not in 0.0.0.0/8, and neither multicast nor reserved.
constexpr bool is_host_address(Ipv4Address address) {
  const std::uint32_t first_octet = raw(address) >> 24U;
  return first_octet != 0 && first_octet < 224;
}

/// "65001", "AS65001" or "1.10".
Asn parse_asn(std::string_view text);
Ipv4Address parse_address(std::string_view text);
Prefix parse_prefix(std::string_view text);
/// "64496:1" or a well-known name such as "no-export".
Community parse_community(std::string_view text);
/// A number with a unit (ns, us, ms, s, m, min, h, d), or a number of seconds.
Duration parse_duration(std::string_view text);
Duration from_seconds(double seconds);

inline double to_seconds(Duration duration) { return static_cast<double>(duration.count()) / 1e9; }

/// In the largest unit that is exact, so that parse_duration gives the value back.
std::string to_string(Duration duration);
std::string to_string(Ipv4Address address);
std::string to_string(Prefix prefix);
std::string to_string(Community community);

std::ostream& operator<<(std::ostream& out, Asn asn);
std::ostream& operator<<(std::ostream& out, Ipv4Address address);
std::ostream& operator<<(std::ostream& out, Prefix prefix);

}  // namespace reconverge

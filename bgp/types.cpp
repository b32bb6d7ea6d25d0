#include "bgp/types.hpp"

#include <array>
#include <cmath>
#include <optional>
#include <ostream>
#include <utility>

#include "bgp/support/text.hpp"

namespace reconverge {
namespace {

using namespace std::chrono_literals;

constexpr std::array<std::pair<std::string_view, Community>, 3> kWellKnownCommunities{{
    {"no-export", kNoExport},
    {"no-advertise", kNoAdvertise},
    {"no-export-subconfed", kNoExportSubconfed},
}};

// Largest first; to_string uses only those up to seconds.
constexpr std::array<std::pair<std::string_view, Duration>, 9> kUnits{{
    {"d", 24h},
    {"h", 1h},
    {"min", 1min},
    {"m", 1min},
    {"s", 1s},
    {"ms", 1ms},
    {"us", 1us},
    {"µs", 1us},
    {"ns", 1ns},
}};

std::optional<std::uint64_t> parse_halves(std::string_view text, char separator) {
  const std::size_t at = text.find(separator);
  if (at == std::string_view::npos) return std::nullopt;
  const auto high = parse_unsigned(text.substr(0, at), UINT16_MAX);
  const auto low = parse_unsigned(text.substr(at + 1), UINT16_MAX);
  if (!high || !low) return std::nullopt;
  return (*high << 16U) | *low;
}

Duration scale(double count, Duration unit) {
  const double nanoseconds = count * static_cast<double>(unit.count());
  if (count < 0) throw InputError("a duration cannot be negative");
  if (std::isnan(count) || nanoseconds > static_cast<double>(kLongestDuration.count())) {
    throw InputError("a duration can be ten years at most");
  }
  const Duration duration(std::llround(nanoseconds));
  if (count > 0 && duration == 0ns) throw InputError("the shortest duration above zero is 1ns");
  return duration;
}

}  // namespace

Asn parse_asn(std::string_view text) {
  std::string_view digits = trim(text);
  if (lowercase(digits.substr(0, 2)) == "as") digits.remove_prefix(2);
  auto number = parse_unsigned(digits, UINT32_MAX);
  if (!number) number = parse_halves(digits, '.');
  if (!number || *number == 0) {
    throw InputError(quote(text), " is not an AS number (1 to 4294967295)");
  }
  return make_id<Asn>(*number);
}

Ipv4Address parse_address(std::string_view text) {
  std::string_view rest = trim(text);
  if (rest.find(':') != std::string_view::npos) {
    throw InputError(quote(text), " is not an IPv4 address, and IPv6 is not supported");
  }
  std::uint64_t bits = 0;
  for (int left = 3; left >= 0; --left) {
    const std::size_t dot = rest.find('.');
    const auto octet = parse_unsigned(rest.substr(0, dot), UINT8_MAX);
    if (!octet || (dot == std::string_view::npos) != (left == 0)) {
      throw InputError(quote(text), " is not an IPv4 address");
    }
    bits = (bits << 8U) | *octet;
    rest.remove_prefix(dot + 1);
  }
  return make_id<Ipv4Address>(bits);
}

Prefix parse_prefix(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) {
    throw InputError(quote(text), " is not a prefix such as 192.0.2.0/24");
  }
  const Ipv4Address address = parse_address(text.substr(0, slash));
  const auto length = parse_unsigned(trim(text.substr(slash + 1)), 32);
  if (!length) throw InputError(quote(text), " needs a prefix length from 0 to 32");
  const Prefix prefix = Prefix::around(address, static_cast<unsigned>(*length));
  if (prefix.address != address) {
    throw InputError(quote(text), " has host bits set; did you mean ", prefix, "?");
  }
  return prefix;
}

Community parse_community(std::string_view text) {
  std::string name = lowercase(trim(text));
  for (char& letter : name) letter = letter == '_' ? '-' : letter;
  for (const auto& [known, community] : kWellKnownCommunities) {
    if (name == known) return community;
  }
  if (const auto value = parse_halves(name, ':')) return make_id<Community>(*value);
  throw InputError(quote(text), " is not a community: write two numbers up to 65535, as in ",
                   "64496:1, or no-export, no-advertise or no-export-subconfed");
}

Duration parse_duration(std::string_view text) {
  const std::string lower = lowercase(trim(text));
  if (const auto seconds = parse_number(lower)) return from_seconds(*seconds);
  for (const auto& [name, unit] : kUnits) {
    if (!lower.ends_with(name)) continue;
    const auto count = parse_number(trim({lower.data(), lower.size() - name.size()}));
    if (count) return scale(*count, unit);
  }
  throw InputError(quote(text), " is not a duration such as 30s or 10ms ",
                   "(units: ns, us, ms, s, min, h, d)");
}

Duration from_seconds(double seconds) { return scale(seconds, 1s); }

std::string to_string(Duration duration) {
  for (const auto& [name, unit] : kUnits) {
    if (unit <= 1s && duration % unit == 0ns) return concat(duration / unit, name);
  }
  return {};  // Not reached: nanoseconds divide everything.
}

std::string to_string(Ipv4Address address) {
  std::string text;
  for (const unsigned shift : {24U, 16U, 8U, 0U}) {
    text += std::to_string((raw(address) >> shift) & 0xffU);
    if (shift != 0) text += '.';
  }
  return text;
}

std::string to_string(Prefix prefix) {
  return to_string(prefix.address) + '/' + std::to_string(prefix.length);
}

std::string to_string(Community community) {
  for (const auto& [name, known] : kWellKnownCommunities) {
    if (community == known) return std::string(name);
  }
  return std::to_string(raw(community) >> 16U) + ':' + std::to_string(raw(community) & 0xffffU);
}

std::ostream& operator<<(std::ostream& out, Asn asn) { return out << raw(asn); }
std::ostream& operator<<(std::ostream& out, Ipv4Address address) {
  return out << to_string(address);
}
std::ostream& operator<<(std::ostream& out, Prefix prefix) { return out << to_string(prefix); }

}  // namespace reconverge

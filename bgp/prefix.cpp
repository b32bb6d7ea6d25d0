#include "bgp/prefix.hpp"

#include <ostream>

#include <arpa/inet.h>

#include "bgp/support/text.hpp"

namespace reconverge {

Ipv4Address parse_address(std::string_view text) {
  std::string_view rest = trim(text);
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

Prefix parse_host(std::string_view text) {
  if (text.find(':') == std::string_view::npos) return Prefix::host(parse_address(text));
  std::array<std::uint8_t, 16> octets{};
  if (text.find('\0') != std::string_view::npos ||
      inet_pton(AF_INET6, std::string(trim(text)).c_str(), octets.data()) != 1) {
    throw InputError(quote(text), " is not an IPv6 address");
  }
  Uint128 bits = 0;
  for (const std::uint8_t octet : octets) bits = (bits << 8U) | octet;
  return Prefix::of(Family::kIpv6, bits, 128);
}

Prefix parse_prefix(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) {
    throw InputError(quote(text), " is not a prefix such as 192.0.2.0/24");
  }
  const Prefix host = parse_host(text.substr(0, slash));
  const auto length = parse_unsigned(trim(text.substr(slash + 1)), host.width());
  if (!length) throw InputError(quote(text), " needs a prefix length from 0 to ", host.width());
  const Prefix prefix = host.with_length(static_cast<unsigned>(*length));
  if (prefix.bits() != host.bits()) {
    throw InputError(quote(text), " has host bits set; did you mean ", prefix, "?");
  }
  return prefix;
}

std::string to_string(Ipv4Address address) {
  std::string text;
  for (const unsigned shift : {24U, 16U, 8U, 0U}) {
    text += std::to_string((raw(address) >> shift) & 0xffU);
    if (shift != 0) text += '.';
  }
  return text;
}

std::string address_text(Prefix prefix) {
  if (prefix.family == Family::kIpv4) return to_string(prefix.ipv4());
  std::array<std::uint8_t, 16> octets{};
  unsigned shift = 128;
  for (std::uint8_t& octet : octets)
    octet = static_cast<std::uint8_t>(prefix.bits() >> (shift -= 8));
  std::array<char, INET6_ADDRSTRLEN> text{};
  return inet_ntop(AF_INET6, octets.data(), text.data(), text.size());
}

std::string to_string(Prefix prefix) {
  return address_text(prefix) + '/' + std::to_string(prefix.length);
}

std::ostream& operator<<(std::ostream& out, Ipv4Address address) {
  return out << to_string(address);
}
std::ostream& operator<<(std::ostream& out, Prefix prefix) { return out << to_string(prefix); }

}  // namespace reconverge

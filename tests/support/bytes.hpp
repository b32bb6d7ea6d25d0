// Messages written out in hex from the RFCs' diagrams, without the encoders under test.
#pragma once

#include <string>
#include <string_view>

#include "bgp/support/hash.hpp"
#include "bgp/wire/bytes.hpp"

namespace reconverge::test {

inline bgp::Buffer hex(std::string_view text) {
  std::string digits(text);
  std::erase(digits, ' ');
  bgp::Buffer bytes;
  for (std::size_t i = 0; i < digits.size(); i += 2) {
    bytes.push_back(static_cast<std::uint8_t>(std::stoul(digits.substr(i, 2), nullptr, 16)));
  }
  return bytes;
}

inline bgp::Buffer message(std::uint8_t type, bgp::Bytes body) {
  bgp::Buffer bytes(16, 0xff);
  bgp::put_u16(bytes, 19 + body.size());
  bytes.push_back(type);
  bgp::put_bytes(bytes, body);
  return bytes;
}

inline bgp::Buffer update(std::string_view withdrawn, std::string_view attributes,
                          std::string_view announced) {
  bgp::Buffer body;
  for (const std::string_view counted : {withdrawn, attributes}) {
    bgp::put_u16(body, hex(counted).size());
    bgp::put_bytes(body, hex(counted));
  }
  bgp::put_bytes(body, hex(announced));
  return message(2, body);
}

inline bgp::Buffer notification(std::string_view body) { return message(3, hex(body)); }
inline bgp::Buffer keepalive() { return message(4, {}); }

/// The same numbers with every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : seed_(seed) {}
  std::uint32_t below(std::size_t bound) {
    return static_cast<std::uint32_t>(scale_random(combine(seed_, count_++), bound));
  }
  bool one_in(std::size_t n) { return below(n) == 0; }

 private:
  std::uint64_t seed_;
  std::uint64_t count_ = 0;
};

}  // namespace reconverge::test

#include "scenarios/output/md5.hpp"

#include <bit>
#include <cmath>

namespace reconverge::scenarios {
namespace {

constexpr std::size_t kBlockSize = 64;
using Words = std::array<std::uint32_t, 4>;

std::array<std::uint32_t, 64> make_sines() {
  std::array<std::uint32_t, 64> sines{};
  for (unsigned i = 0; i < sines.size(); ++i) {
    sines.at(i) = static_cast<std::uint32_t>(std::ldexp(std::abs(std::sin(i + 1.0)), 32));
  }
  return sines;
}

void add_block(bgp::Bytes block, Words& state) {
  static const std::array<std::uint32_t, 64> sines = make_sines();
  constexpr std::array<std::array<int, 4>, 4> kShifts{
      {{7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}}};
  auto [a, b, c, d] = state;
  for (std::size_t i = 0; i < sines.size(); ++i) {
    const std::size_t round = i / 16;
    const Words mixes{(b & c) | (~b & d), (b & d) | (c & ~d), b ^ c ^ d, c ^ (b | ~d)};
    const std::size_t at = 4 * (std::array{i, (5 * i) + 1, (3 * i) + 5, 7 * i}.at(round) % 16);
    std::uint32_t word = 0;
    for (std::size_t byte = 4; byte-- > 0;) word = (word << 8U) | block[at + byte];
    const std::uint32_t next =
        b + std::rotl(a + mixes.at(round) + sines.at(i) + word, kShifts.at(round).at(i % 4));
    a = d;
    d = c;
    c = b;
    b = next;
  }
  state = {state[0] + a, state[1] + b, state[2] + c, state[3] + d};
}

}  // namespace

std::array<std::uint8_t, 16> md5(bgp::Buffer message) {
  const std::uint64_t bits = 8 * std::uint64_t{message.size()};
  message.push_back(0x80);
  while (message.size() % kBlockSize != kBlockSize - 8) message.push_back(0);
  for (unsigned byte = 0; byte < 8; ++byte) bgp::put_u8(message, bits >> (8 * byte));
  Words state{0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476};
  for (std::size_t at = 0; at < message.size(); at += kBlockSize) {
    add_block(bgp::Bytes(message).subspan(at, kBlockSize), state);
  }
  std::array<std::uint8_t, 16> digest{};
  for (std::size_t i = 0; i < digest.size(); ++i) {
    digest.at(i) = static_cast<std::uint8_t>(state.at(i / 4) >> (8 * (i % 4)));
  }
  return digest;
}

}  // namespace reconverge::scenarios

// Hashes that are the same on every platform, because digests and random streams rest on them.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

namespace reconverge {

static_assert(std::endian::native == std::endian::little, "hash_bytes reads little-endian words");

/// The SplitMix64 finaliser: a bijection in which each input bit affects each output bit.
constexpr std::uint64_t mix(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
  return x ^ (x >> 31U);
}

template <class... Values>
constexpr std::uint64_t combine(std::uint64_t hash, Values... values) {
  ((hash = mix(hash + 0x9e3779b97f4a7c15U) ^ static_cast<std::uint64_t>(values)), ...);
  return mix(hash);
}

inline std::uint64_t hash_bytes(std::span<const std::uint8_t> bytes) {
  std::uint64_t hash = mix(bytes.size());
  std::uint64_t word = 0;
  for (; bytes.size() >= sizeof word; bytes = bytes.subspan(sizeof word)) {
    std::memcpy(&word, bytes.data(), sizeof word);
    hash = mix(hash ^ word);
  }
  word = 0;
  for (const std::uint8_t byte : bytes) word = (word << 8U) | byte;
  return mix(hash ^ word);
}

inline std::uint64_t hash_text(std::string_view text) {
  return hash_bytes({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
}

/// Maps 64 random bits to [0, bound) without floating point.
constexpr std::uint64_t scale_random(std::uint64_t random, std::uint64_t bound) {
  return static_cast<std::uint64_t>((static_cast<__uint128_t>(random) * bound) >> 64U);
}

}  // namespace reconverge

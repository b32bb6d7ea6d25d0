#pragma once

#include <bit>
#include <compare>
#include <cstdint>

namespace reconverge::bgp {

inline constexpr std::uint8_t kBgp4 = 4;

/// The versions of BGP that one side of a session speaks. Version 1 always stands alone.
class VersionSet {
 public:
  static constexpr VersionSet none() { return VersionSet(0); }
  static constexpr VersionSet only(unsigned version) { return VersionSet(1U << version); }

  constexpr VersionSet() = default;

  constexpr VersionSet with(unsigned version) const { return VersionSet(bits_ | (1U << version)); }
  constexpr bool has(unsigned version) const {
    return version <= kBgp4 && ((bits_ >> version) & 1U) != 0;
  }
  constexpr bool has_legacy() const { return *this != VersionSet(); }
  constexpr bool overlaps(VersionSet other) const { return (bits_ & other.bits_) != 0; }

  constexpr std::uint8_t lowest() const {
    return static_cast<std::uint8_t>(std::countr_zero(bits_));
  }
  /// Zero if there is none that low.
  constexpr std::uint8_t highest(unsigned at_most = kBgp4) const {
    std::uint8_t version = kBgp4;
    while (version > 0 && (version > at_most || !has(version))) --version;
    return version;
  }

  auto operator<=>(const VersionSet&) const = default;

 private:
  explicit constexpr VersionSet(unsigned bits) : bits_(static_cast<std::uint8_t>(bits)) {}

  std::uint8_t bits_ = 1U << kBgp4;
};

}  // namespace reconverge::bgp

#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

namespace reconverge::bgp {

/// A named list is a policy that only accepts and rejects, so all four are found in one library.
struct PolicyName {
  enum class Kind : std::uint8_t { kPolicy, kPrefixList, kPathList, kCommunityList };
  static constexpr std::array<std::string_view, 4> kKindNames{"policy", "prefix_list",
                                                              "as_path_list", "community_list"};

  Kind kind = Kind::kPolicy;
  std::string name;

  auto operator<=>(const PolicyName&) const = default;
};

}  // namespace reconverge::bgp

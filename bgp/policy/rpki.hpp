// What the RPKI says of a route: its origin (RFC 6811) and its path (ASPA).
#pragma once

#include <bitset>
#include <map>
#include <optional>
#include <vector>

#include <boost/container/flat_set.hpp>

#include "bgp/wire/as_path.hpp"

namespace reconverge::bgp {

enum class Validity : std::uint8_t { kValid, kInvalid, kNotFound };

inline constexpr std::array<std::string_view, 3> kValidityNames{"valid", "invalid", "not_found"};

class Roas {
 public:
  struct Grant {
    Asn asn{};  // Zero matches no route (RFC 6483 section 4).
    std::uint8_t max_length = 0;

    auto operator<=>(const Grant&) const = default;
  };
  using Table = std::map<Prefix, boost::container::flat_set<Grant>>;

  void add(Prefix prefix, Grant grant);
  const Table& all() const { return table_; }

  /// `own` is the origin of a route that has not left the AS.
  Validity validate(Prefix prefix, const AsPath& path, Asn own) const;
  /// The most specific one that covers a prefix, in words.
  std::string describe_cover(Prefix prefix) const;

 private:
  std::vector<const Table::value_type*> covering(Prefix prefix) const;

  Table table_;
  std::array<std::bitset<129>, 2> lengths_;  // For each family, those that are in use.
};

/// Each customer's providers, for the ASes that have published them.
using Aspas = std::map<Asn, boost::container::flat_set<Asn>>;

/// Why draft-ietf-sidrops-aspa-verification-28 finds a path Invalid, or nothing if it is Valid or
/// Unknown. `neighbor` must be its first AS, unless a route server sent it.
std::string aspa_fault(const Aspas& aspas, const AsPath& path, std::optional<Asn> neighbor,
                       bool from_provider);

}  // namespace reconverge::bgp

// What the entries of a real router's route-maps and lists can do beyond a scenario's terms.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "bgp/policy/communities.hpp"
#include "bgp/policy/path_expression.hpp"
#include "bgp/policy/policy_name.hpp"

namespace reconverge::bgp {

/// An entry of an access list, as a filter of routes. A bit that is set in a wildcard is free.
struct Wildcard {
  std::uint32_t address = 0;
  std::uint32_t address_wildcard = 0;
  std::uint32_t mask = 0;
  std::uint32_t mask_wildcard = 0;

  bool matches(Prefix prefix) const;
};

struct VendorMatch {
  std::optional<Wildcard> wildcard;
  std::vector<PolicyName> next_hop_lists;
  CommunityKind community_kind = CommunityKind::kStandard;  // For the next two.
  std::optional<PathExpression> community_expression;
  std::optional<std::uint32_t> community_count;
  bool own_routes_only = false;

  bool is_used() const {
    return wildcard || !next_hop_lists.empty() || community_expression || community_count ||
           own_routes_only;
  }
  /// All but `next_hop_lists` and `own_routes_only`.
  bool holds(Prefix prefix, const PathAttributes& attributes) const;
};

struct VendorActions {
  std::vector<PolicyName> deleted_by;  // Each community that one of these accepts alone.
  std::vector<Asn> prepended;
  std::vector<Asn> excluded;
  std::uint32_t repeats_of_first = 0;
  std::int64_t med_change = 0;
  std::int64_t local_pref_change = 0;
  std::size_t skipped_terms = 0;  // If it continues.
  bool accepts_at_end = false;    // If it continues, and no later term decides.

  /// The changes to the path, the MED and the local preference.
  void apply(PathAttributes& attributes) const;
};

}  // namespace reconverge::bgp

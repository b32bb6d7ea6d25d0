#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "bgp/rib/route.hpp"
#include "bgp/support/hash.hpp"
#include "bgp/support/hash_index.hpp"
#include "bgp/types.hpp"

namespace reconverge::bgp {

inline std::uint64_t hash_of(Prefix prefix) {
  return mix((std::uint64_t{raw(prefix.address)} << 8U) | prefix.length);
}

/// Gives each prefix a dense id, so that a RIB is an array.
class PrefixTable {
 public:
  PrefixId find(Prefix prefix) const {
    return index_.find(hash_of(prefix), [&](PrefixId id) { return prefixes_[id] == prefix; });
  }

  PrefixId intern(Prefix prefix) {
    PrefixId id = find(prefix);
    if (id == kNone<PrefixId>) {
      id = prefixes_.add(prefix);
      index_.insert(hash_of(prefix), id);
      in_order_.push_back(id);
    }
    return id;
  }

  Prefix operator[](PrefixId id) const { return prefixes_[id]; }
  std::size_t size() const { return prefixes_.size(); }

  /// By address and length: the order of interning must not show in results.
  std::span<const PrefixId> in_order() const {
    if (sorted_count_ != in_order_.size()) {
      const auto by_value = [&](PrefixId id) { return prefixes_[id]; };
      const auto added = in_order_.begin() + static_cast<std::ptrdiff_t>(sorted_count_);
      std::ranges::sort(added, in_order_.end(), {}, by_value);
      std::ranges::inplace_merge(in_order_, added, {}, by_value);
      sorted_count_ = in_order_.size();
    }
    return in_order_;
  }

 private:
  IdVector<PrefixId, Prefix> prefixes_;
  HashIndex<PrefixId> index_;
  mutable std::vector<PrefixId> in_order_;
  mutable std::size_t sorted_count_ = 0;
};

}  // namespace reconverge::bgp

#pragma once

#include <cstdint>
#include <utility>

#include "bgp/support/ids.hpp"

namespace reconverge {

/// Finds the id of a value that is stored elsewhere. One flat array, so that a copy is cheap.
template <class Id>
class HashIndex {
 public:
  template <class Matches>
  Id find(std::uint64_t hash, Matches matches) const {
    const auto tag = static_cast<std::uint32_t>(hash);
    for (std::size_t at = tag & mask(); slots_[at].id != kNone<Id>; at = (at + 1) & mask()) {
      if (slots_[at].tag == tag && matches(slots_[at].id)) return slots_[at].id;
    }
    return kNone<Id>;
  }

  [[gnu::always_inline]] void prefetch(std::uint64_t hash) const {
    __builtin_prefetch(&slots_[hash & mask()]);
  }

  void insert(std::uint64_t hash, Id id) {
    if (++count_ * 2 > slots_.size()) {
      const auto old = std::exchange(slots_, LargeVector<Slot>(slots_.size() * 2));
      for (const Slot& slot : old) {
        if (slot.id != kNone<Id>) place(slot);
      }
    }
    place({static_cast<std::uint32_t>(hash), id});
  }

 private:
  struct Slot {
    std::uint32_t tag = 0;
    Id id = kNone<Id>;
  };

  std::size_t mask() const { return slots_.size() - 1; }

  void place(Slot slot) {
    std::size_t at = slot.tag & mask();
    while (slots_[at].id != kNone<Id>) at = (at + 1) & mask();
    slots_[at] = slot;
  }

  LargeVector<Slot> slots_ = LargeVector<Slot>(16);
  std::size_t count_ = 0;
};

}  // namespace reconverge

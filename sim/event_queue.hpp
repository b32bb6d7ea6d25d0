#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "sim/event.hpp"

namespace reconverge::sim {

/// A calendar queue. Events lie unsorted in buckets of about a second, then of about a millisecond,
/// and are sorted only when their time is next: a heap of millions would miss the cache at each
/// level.
class EventQueue {
 public:
  void push(const Event& event);

  /// kNever if the queue is empty.
  Duration next_time();
  /// Only after next_time has found an event.
  Event pop();

  /// An event that is likely to come soon, for prefetching, or null.
  const Event* upcoming(std::size_t distance) const {
    return next_ + distance < current_.size() ? &current_[next_ + distance] : nullptr;
  }

 private:
  static constexpr unsigned kSlotBits = 20;
  static constexpr unsigned kPageBits = 10;
  static constexpr std::int64_t kSlotsPerPage = 1 << kPageBits;

  static std::int64_t slot_of(Duration time) { return time.count() / (1 << kSlotBits); }
  bool late_one_is_first() const;
  void advance();

  std::int64_t slot_ = -1;      // Every event up to this slot is in one of the next two.
  std::vector<Event> current_;  // Sorted.
  std::size_t next_ = 0;
  std::vector<Event> late_;  // A heap of what was pushed after the sorting.

  std::int64_t page_ = 0;
  std::vector<std::vector<Event>> slots_ = std::vector<std::vector<Event>>(kSlotsPerPage);
  std::size_t in_slots_ = 0;
  std::map<std::int64_t, std::vector<Event>> later_pages_;
};

}  // namespace reconverge::sim

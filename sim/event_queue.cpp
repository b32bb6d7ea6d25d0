#include "sim/event_queue.hpp"

#include <algorithm>

namespace reconverge::sim {
namespace {

constexpr std::size_t kLargestKeptBucket = 1024;

constexpr auto kEarlier = [](const Event& a, const Event& b) { return a.precedes(b); };
constexpr auto kLater = [](const Event& a, const Event& b) { return b.precedes(a); };

}  // namespace

void EventQueue::push(const Event& event) {
  const std::int64_t slot = slot_of(event.time);
  if (slot <= slot_) {
    late_.push_back(event);
    std::ranges::push_heap(late_, kLater);
  } else if (slot / kSlotsPerPage == page_) {
    slots_[static_cast<std::size_t>(slot % kSlotsPerPage)].push_back(event);
    ++in_slots_;
  } else {
    later_pages_[slot / kSlotsPerPage].push_back(event);
  }
}

void EventQueue::advance() {
  if (in_slots_ == 0) {
    if (later_pages_.empty()) return;
    const auto page = later_pages_.extract(later_pages_.begin());
    page_ = page.key();
    slot_ = (page_ * kSlotsPerPage) - 1;
    for (const Event& event : page.mapped()) push(event);
  }
  const auto bucket = [&]() -> auto& {
    return slots_[static_cast<std::size_t>(slot_ % kSlotsPerPage)];
  };
  ++slot_;
  while (bucket().empty()) ++slot_;
  if (current_.capacity() > kLargestKeptBucket) current_ = std::vector<Event>();
  current_.clear();
  current_.swap(bucket());
  in_slots_ -= current_.size();
  next_ = 0;
  std::ranges::sort(current_, kEarlier);
}

bool EventQueue::late_one_is_first() const {
  return !late_.empty() && (next_ == current_.size() || late_.front().precedes(current_[next_]));
}

Duration EventQueue::next_time() {
  if (late_one_is_first()) return late_.front().time;
  if (next_ == current_.size()) advance();
  return next_ == current_.size() ? kNever : current_[next_].time;
}

Event EventQueue::pop() {
  if (!late_one_is_first()) return current_[next_++];
  std::ranges::pop_heap(late_, kLater);
  const Event event = late_.back();
  late_.pop_back();
  return event;
}

}  // namespace reconverge::sim

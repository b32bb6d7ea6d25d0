#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

#include <sys/mman.h>

namespace reconverge {

/// Asks for huge pages for large blocks. An Internet-sized run reads its arrays at random, and with
/// small pages spends much of its time on page faults and address translation.
template <class T>
struct HugePageAllocator {
  using value_type = T;

  HugePageAllocator() = default;
  template <class Other>
  explicit HugePageAllocator(const HugePageAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    if (!is_large(count)) return std::allocator<T>().allocate(count);
    void* block = ::operator new(count * sizeof(T), std::align_val_t{kHugePage});
#ifdef MADV_HUGEPAGE
    madvise(block, count * sizeof(T), MADV_HUGEPAGE);  // Only advice: it may fail.
#endif
    return static_cast<T*>(block);
  }

  void deallocate(T* block, std::size_t count) {
    if (is_large(count)) {
      ::operator delete(static_cast<void*>(block), std::align_val_t{kHugePage});
    } else {
      std::allocator<T>().deallocate(block, count);
    }
  }

  bool operator==(const HugePageAllocator&) const = default;

 private:
  static constexpr std::size_t kHugePage = std::size_t{1} << 21U;

  static bool is_large(std::size_t count) { return count * sizeof(T) >= 2 * kHugePage; }
};

template <class T>
using LargeVector = std::vector<T, HugePageAllocator<T>>;

}  // namespace reconverge

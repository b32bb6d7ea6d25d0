// Dense 32-bit ids. Each is an enum of its own, so that one kind cannot stand in for another.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

#include "bgp/support/large_vector.hpp"

namespace reconverge {

template <class Enum>
  requires std::is_enum_v<Enum>
constexpr std::underlying_type_t<Enum> raw(Enum value) {
  return static_cast<std::underlying_type_t<Enum>>(value);
}

template <class Id>
constexpr Id make_id(std::size_t index) {
  return static_cast<Id>(index);
}

template <class Id>
inline constexpr Id kNone = static_cast<Id>(std::numeric_limits<std::uint32_t>::max());

/// The ids from `first` up to but without `last`, for range-based loops.
template <class Id>
struct IdRange {
  struct Iterator {
    Id id;
    Id operator*() const { return id; }
    Iterator& operator++() {
      id = make_id<Id>(raw(id) + 1);
      return *this;
    }
    bool operator==(const Iterator&) const = default;
  };

  Id first{};
  Id last{};

  Iterator begin() const { return {first}; }
  Iterator end() const { return {last}; }
  std::size_t size() const { return raw(last) - raw(first); }
};

/// A vector that only its own kind of id can index.
template <class Id, class T>
class IdVector : private LargeVector<T> {
  using Base = LargeVector<T>;

 public:
  using Base::Base;
  using Base::begin;
  using Base::empty;
  using Base::end;
  using Base::reserve;
  using Base::resize;
  using Base::size;

  T& operator[](Id id) { return Base::operator[](raw(id)); }
  const T& operator[](Id id) const { return Base::operator[](raw(id)); }

  Id add(T value) {
    Base::push_back(std::move(value));
    return make_id<Id>(size() - 1);
  }
  IdRange<Id> ids() const { return {Id{}, make_id<Id>(size())}; }
};

}  // namespace reconverge

#pragma once

#include <memory>

namespace reconverge {

/// A value that takes only a pointer's room until it is first written to.
template <class T>
class Lazy {
 public:
  Lazy() = default;
  Lazy(const Lazy& other) : value_(other.value_ ? std::make_unique<T>(*other.value_) : nullptr) {}
  Lazy(Lazy&&) noexcept = default;
  Lazy& operator=(Lazy other) noexcept {
    value_.swap(other.value_);
    return *this;
  }
  ~Lazy() = default;

  explicit operator bool() const { return value_ != nullptr; }
  const T* operator->() const { return value_ ? value_.get() : &unwritten(); }

  T& write() {
    if (!value_) value_ = std::make_unique<T>();
    return *value_;
  }

 private:
  static const T& unwritten() {
    static const T empty;
    return empty;
  }

  std::unique_ptr<T> value_;
};

}  // namespace reconverge

// Python ends a daemon thread when it next takes the GIL, which C++ frames do not survive. So at
// exit, such threads are first asked to leave the core.
#pragma once

#include <atomic>
#include <chrono>
#include <thread>

#include <pybind11/pybind11.h>

namespace reconverge::python {

/// Lives for as long as a thread is in the core without the GIL. Made and ended with the GIL.
class Visit {
 public:
  Visit() {
    leave_if_exiting();
    ++visitors_;
  }
  Visit(const Visit&) = delete;
  Visit& operator=(const Visit&) = delete;
  ~Visit() { --visitors_; }

  /// A thread ends quietly with a SystemExit.
  static void leave_if_exiting() {
    if (exiting_ == std::thread::id() || exiting_ == std::this_thread::get_id()) return;
    PyErr_SetNone(PyExc_SystemExit);
    throw pybind11::error_already_set();
  }

  static void see_all_out() {
    constexpr int kMostWaits = 3000;  // A policy function can hang.
    exiting_ = std::this_thread::get_id();
    const pybind11::gil_scoped_release released;
    for (int waits = 0; visitors_ != 0 && waits < kMostWaits; ++waits)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }

 private:
  static inline std::atomic<int> visitors_;
  static inline std::thread::id exiting_;
};

}  // namespace reconverge::python

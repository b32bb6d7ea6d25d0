#pragma once

#include <cerrno>
#include <fstream>
#include <string>
#include <system_error>
#include <utility>

#include "bgp/support/text.hpp"

namespace reconverge::scenarios {

/// A file whose failures are InputErrors that name it. It is a new draft, or a stream to add to.
class OutputFile {
 public:
  explicit OutputFile(std::string path)
      : path_(std::move(path)), stream_(path_, std::ios::binary | std::ios::app) {
    stream_.imbue(std::locale::classic());
    check();
  }

  std::ostream& stream() { return stream_; }

  void flush() {
    stream_.flush();
    check();
  }

 private:
  void check() const {
    if (stream_) return;
    throw InputError(path_, ": cannot write it: ", std::generic_category().message(errno));
  }

  std::string path_;
  std::ofstream stream_;
};

}  // namespace reconverge::scenarios

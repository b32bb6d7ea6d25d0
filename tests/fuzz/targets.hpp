// What libFuzzer feeds bytes to. The tests feed the same targets their seeds and seeded mutations.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "tests/support/simulation.hpp"

namespace reconverge::fuzz {

using Inputs = std::vector<std::string>;

struct Target {
  std::string name;
  /// Returns whether the input was taken as good. Any exception is a finding.
  std::function<bool(std::string_view)> run;
  std::function<Inputs()> seeds;
  bool reads_json = false;
};

std::vector<Target> message_targets();
std::vector<Target> reader_targets();

inline std::vector<Target> all_targets() {
  std::vector<Target> all = message_targets();
  for (Target& target : reader_targets()) all.push_back(std::move(target));
  return all;
}

inline void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

/// Changes a few bytes.
std::string mutate(std::string input, test::Dice& dice);
/// Changes a few values, or grafts parts of the `others` in. Bytes rarely get past a JSON parser.
std::string mutate_json(const std::string& input, const Inputs& others, test::Dice& dice);

}  // namespace reconverge::fuzz

// The C++ interface of reconverge, a deterministic BGP network simulator.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace reconverge {

/// A scenario that has been run to its end. Bad input throws std::runtime_error, with a message
/// that names the place and the cause.
class Run {
 public:
  /// Files that the scenario names are relative to it, and must be plain UTF-8 text.
  static Run from_file(const std::filesystem::path& scenario,
                       std::optional<std::uint64_t> seed = {});
  static Run from_json(std::string_view scenario, std::optional<std::uint64_t> seed = {});

  /// "converged", "oscillating" or "undecided".
  std::string verdict() const;
  std::string digest() const;
  bool expectations_held() const;
  /// The final best route's AS numbers with spaces between them, unless there is no route.
  std::optional<std::string> as_path(std::string_view router, std::string_view prefix) const;

  /// What `reconverge run --json` prints.
  std::string to_json() const;
  /// What `reconverge run --routes` writes.
  std::string routes_csv() const;

 private:
  struct State;
  explicit Run(std::shared_ptr<const State> state);

  std::shared_ptr<const State> state_;
};

}  // namespace reconverge

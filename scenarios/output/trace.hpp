#pragma once

#include <iosfwd>

#include "scenarios/output/documents.hpp"
#include "scenarios/simulation.hpp"

namespace reconverge::scenarios {

inline constexpr int kTraceVersion = 1;

/// Streams a run as JSON Lines, for as long as it lives. docs/outputs.md has the format.
class Trace final : public sim::Observer {
 public:
  Trace(Simulation& simulation, std::ostream& out);
  Trace(const Trace&) = delete;
  Trace(Trace&&) = delete;
  Trace& operator=(const Trace&) = delete;
  Trace& operator=(Trace&&) = delete;
  ~Trace() override;

  /// Writes the last line. A trace without it was cut off.
  void finish();

  void on_state_change(const sim::World& world, const StateChange& change) override;
  void on_message(const sim::World& world, const Message& message) override;
  void on_best_change(const sim::World& world, const BestChange& change) override;

 private:
  void write_new_phases();
  void write(std::string_view type, const Document& fields);

  Simulation& simulation_;
  std::ostream& out_;
  std::size_t phases_written_ = 0;
};

}  // namespace reconverge::scenarios

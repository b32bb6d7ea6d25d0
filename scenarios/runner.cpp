#include "scenarios/runner.hpp"

namespace reconverge::scenarios {

Runner::Runner(const Scenario& scenario, const Blueprint& blueprint) {
  Duration earliest{};
  for (const Field& field : scenario.events) {
    TimedCommand event{.place = field.place(),
                       .command = read_command(field, blueprint, {"at", "after"})};
    const auto at = field.find("at");
    const auto after = field.find("after");
    if (at && after) field.fail("give either \"at\" or \"after\"");
    if (at) {
      event.at = at->duration();
      if (*event.at < earliest) at->fail("events run in order, and the one before this is later");
      earliest = *event.at;
    } else if (after && !(after->is_text() && after->text() == "converged")) {
      if (after->is_text() && !suggestion(after->text(), {"converged"}).empty()) {
        after->fail("unknown value ", quote(after->text()),
                    suggestion(after->text(), {"converged"}));
      }
      event.after = after->duration();
      earliest = std::min(earliest + *event.after, kLongestDuration);
    }
    events_.push_back(std::move(event));
  }
  if (scenario.expect) expectations_ = read_expectations(*scenario.expect, blueprint);
}

Outcome Runner::run(Simulation& simulation, const Progress& progress) const {
  const auto wait_for = [&](const TimedCommand& event) {
    if (!event.at && !event.after) return simulation.converge(true, progress);
    const Duration time = event.at ? *event.at : simulation.world().now + *event.after;
    return at_place(event.place, [&] { return simulation.run_until(time, progress); });
  };
  Outcome outcome{.events_not_run = events_.size()};
  for (const TimedCommand& event : events_) {
    if (!wait_for(event)) break;
    simulation.begin_phase(event.command);
    --outcome.events_not_run;
  }
  if (outcome.events_not_run == 0) simulation.converge(false, progress);
  for (const Expectation& expectation : expectations_) {
    outcome.findings.push_back(expectation(simulation));
  }
  return outcome;
}

}  // namespace reconverge::scenarios

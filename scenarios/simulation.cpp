#include "scenarios/simulation.hpp"

#include "bgp/support/text.hpp"
#include "sim/commands.hpp"
#include "sim/convergence.hpp"
#include "sim/engine.hpp"

namespace reconverge::scenarios {
namespace {

constexpr std::uint64_t kEventsPerProgress = 1U << 13U;

std::uint64_t events_in(const sim::Totals& totals) {
  return totals.updates + totals.best_changes + totals.session_changes;
}

}  // namespace

Simulation::Simulation(std::shared_ptr<const Blueprint> blueprint, std::uint64_t seed,
                       Budget budget)
    : blueprint_(std::move(blueprint)),
      world_({blueprint_, &blueprint_->plan}, blueprint_->tables, seed),
      budget_(budget),
      phases_{{.event = "start-up"}} {
  for (const Blueprint::Origination& own : blueprint_->originations) {
    sim::originate(world_, own.router, own.prefix, own.attributes);
  }
}

void Simulation::begin_phase(const Command& command) {
  command.check(world_);
  phases();
  if (Phase& last = phases_.back(); last.verdict == Verdict::kUndecided && spent_budget_.empty()) {
    last.reason = "the next event came first";
  }
  phases_.push_back({.event = command.description, .start = world_.now});
  at_phase_start_ = world_.totals;
  spent_budget_.clear();
  has_run_in_phase_ = false;
  command.carry_out(world_);
}

void Simulation::apply(const Command& command) {
  if (has_run_in_phase_) {
    begin_phase(command);
    return;
  }
  command.check(world_);
  command.carry_out(world_);
  constexpr std::size_t kLongestDescription = 200;
  std::string& event = phases_.back().event;
  if (!event.ends_with("...")) {
    event += event.size() < kLongestDescription ? ", " + command.description : ", ...";
  }
}

std::uint64_t Simulation::events_in_phase() const {
  return events_in(world_.totals) - events_in(at_phase_start_);
}

std::uint64_t Simulation::event_budget() const {
  constexpr std::uint64_t kLeast = 1'000'000;
  constexpr std::uint64_t kPerRoute = 1000;
  return budget_.events.value_or(
      kLeast + (kPerRoute * (world_.ends.size() + 1) * (world_.tables.prefixes.size() + 1)));
}

// `done` is asked between instants. Returns false if the budget of events ran out.
template <class Done>
bool Simulation::run(Duration until, const Done& done, const Progress& progress) {
  has_run_in_phase_ = true;
  for (std::uint64_t count = 1;; ++count) {
    const Duration next = world_.queue.next_time();
    if (next > world_.now && done()) return true;
    if (next >= until) {
      world_.now = until;
      return true;
    }
    if (events_in_phase() > event_budget()) {
      spent_budget_ = concat("the budget of ", event_budget(), " events ran out");
      return false;
    }
    sim::step(world_);
    if (count % kEventsPerProgress == 0 && progress) progress();
  }
}

bool Simulation::run_within_budget(const std::function<bool()>& done, const Progress& progress) {
  // The budget counts from here, so that a phase which was idle for long can still be finished.
  if (!run(world_.now + budget_.time, done, progress)) return false;
  if (done()) return true;
  spent_budget_ = concat("the budget of ", to_string(budget_.time), " of simulated time ran out");
  return false;
}

bool Simulation::converge(bool let_timers_expire, const Progress& progress) {
  return run_within_budget(
      [&] {
        return sim::has_converged(world_) && (!let_timers_expire || world_.pacing_timers == 0);
      },
      progress);
}

bool Simulation::run_until(Duration time, const Progress& progress) {
  if (time < world_.now) {
    throw InputError("it is already ", to_seconds(world_.now), "s, which is later than ",
                     to_seconds(time), "s");
  }
  if (time > 10 * kLongestDuration) throw InputError("a run cannot last more than a century");
  return run(time, [] { return false; }, progress);
}

bool Simulation::step(const Progress& progress) {
  const std::uint64_t before = events_in(world_.totals);
  const auto has_moved = [&] { return events_in(world_.totals) != before; };
  run_within_budget([&] { return has_moved() || sim::is_at_rest(world_); }, progress);
  return has_moved();
}

const std::vector<Phase>& Simulation::phases() {
  const sim::Totals& totals = world_.totals;
  Phase& open = phases_.back();
  open.updates = totals.updates - at_phase_start_.updates;
  open.best_changes = totals.best_changes - at_phase_start_.best_changes;
  open.session_changes = totals.session_changes - at_phase_start_.session_changes;
  open.convergence = open.best_changes == 0 ? Duration{} : totals.last_best_change - open.start;
  const bool converged = sim::has_converged(world_);
  open.verdict = converged ? Verdict::kConverged : Verdict::kUndecided;
  open.reason = spent_budget_.empty() ? "it has not been run to its end" : spent_budget_;
  if (converged) open.reason.clear();
  return phases_;
}

}  // namespace reconverge::scenarios

#include <sstream>

#include "scenarios/output/routes.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_network.hpp"

namespace reconverge::scenarios {
namespace {

using namespace std::chrono_literals;
using test::Json;

std::string routes_of(const Simulation& simulation) {
  std::ostringstream text;
  write_routes_csv(simulation.world(), text);
  return text.str();
}

// Faults and their repairs overlap, at any time from the same instant to minutes apart.
void break_and_repair(Simulation& simulation, const Json& scenario, std::uint64_t seed) {
  test::Dice dice(seed);
  std::vector<Json> repairs;
  for (int round = 0; round < 12 || !repairs.empty(); ++round) {
    REQUIRE(
        simulation.run_until(simulation.world().now + (1ms * dice.below(1U << dice.below(18)))));
    if (round < 12 && (repairs.empty() || dice.one_in(2))) {
      const auto [fault, repair] = test::random_fault(dice, scenario);
      test::carry_out(simulation, fault);
      repairs.push_back(repair);
    } else {
      test::carry_out(simulation, repairs.back());
      repairs.pop_back();
    }
  }
  REQUIRE(simulation.converge(false));
}

TEST_CASE("After random faults, a healed network returns to the routes that it had") {
  const std::uint64_t seed = GENERATE(range(1U, 40U));
  INFO("seed " << seed);
  test::Dice dice(seed);
  const Json scenario = test::random_network(dice);
  Simulation simulation = test::simulation_of(scenario, seed);
  Simulation undisturbed = simulation;
  REQUIRE(undisturbed.converge(false));
  break_and_repair(simulation, scenario, seed);
  CHECK(simulation.world().totals.established_ends == simulation.world().ends.size());
  CHECK(routes_of(simulation) == routes_of(undisturbed));
}

TEST_CASE("Once a network counts as converged, nothing more happens in it") {
  const std::uint64_t seed = GENERATE(range(200U, 225U));
  INFO("seed " << seed);
  test::Dice dice(seed);
  Json scenario = test::random_network(dice);
  for (Json& link : scenario["links"]) link.erase("loss");  // Chance could end a session later.
  if (dice.one_in(3)) scenario["routers"]["r1"]["hold_time"] = 0;
  Simulation simulation = test::simulation_of(scenario, seed);
  for (int round = 0; round < 4; ++round) {
    const auto [fault, repair] = test::random_fault(dice, scenario);
    test::carry_out(simulation, fault);
    if (dice.one_in(2)) {
      simulation.run_until(simulation.world().now + (1ms * dice.below(1U << dice.below(18))));
      test::carry_out(simulation, repair);
    }
    REQUIRE(simulation.converge(false));
    Simulation later = simulation;
    later.run_until(later.world().now + 8min);
    REQUIRE(later.world().digest == simulation.world().digest);
  }
}

TEST_CASE("A quiet, healthy network has no events and no sockets") {
  Simulation simulation =
      test::simulation_of({{"topology", {{"generator", "clique"}, {"n", 4}}}}, 1);
  simulation.run_until(10min);
  CHECK(simulation.world().totals.established_ends == 12);
  CHECK(simulation.world().queue.next_time() == sim::kNever);
  CHECK(
      std::ranges::all_of(simulation.world().ends, [](const sim::End& end) { return end.steady; }));
}

TEST_CASE("Shortcuts and forks leave the digest as it is") {
  const std::uint64_t seed = GENERATE(range(600U, 625U));
  INFO("seed " << seed);
  test::Dice dice(seed);
  const Json scenario = test::random_network(dice);
  Simulation quick = test::simulation_of(scenario, seed);
  Simulation plain = test::simulation_of(scenario, seed);
  plain.world().tables.shortcuts = false;
  const Duration fork_at = 1ms * dice.below(100);
  quick.run_until(fork_at);
  plain.run_until(fork_at);
  Simulation fork = quick;
  for (Simulation* each : {&quick, &plain, &fork}) break_and_repair(*each, scenario, seed);
  CHECK(plain.world().digest == quick.world().digest);
  CHECK(fork.world().digest == quick.world().digest);
}

}  // namespace
}  // namespace reconverge::scenarios

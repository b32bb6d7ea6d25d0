#include <sstream>

#include "scenarios/output/mrt.hpp"
#include "scenarios/output/pcap.hpp"
#include "scenarios/output/trace.hpp"
#include "sim/commands.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_network.hpp"

namespace reconverge::scenarios {
namespace {

using test::Json;

class SentMessages final : public sim::Observer {
 public:
  void on_message(const sim::World& /*world*/, const Message& message) override {
    if (message.sent) all.emplace_back(message.bytes.begin(), message.bytes.end());
  }
  std::vector<bgp::Buffer> all;
};

TEST_CASE("Whatever is injected, in any version, the observers cope and the session recovers") {
  const std::uint64_t seed = GENERATE(range(0U, 30U));
  INFO("seed " << seed);
  Json scenario{{"topology", {{"generator", "line"}, {"n", 3}}}};
  scenario["defaults"] = {{"bgp_versions", {1 + (seed % 4)}},
                          {"hold_time", 9},
                          {"mrai", 0},
                          {"processing_delay", seed % 3 == 0 ? 0.01 : 0}};
  scenario["routers"]["AS1"]["originate"] = {
      {{"prefix", "10.0.0.0/8"}, {"set", {{"med", 1}, {"add_communities", "1:1"}}}}};
  Simulation simulation(make_blueprint(read_scenario(scenario.dump(), {}).network), seed,
                        {.history = true});
  sim::World& world = simulation.world();
  std::ostringstream sink;
  Trace trace(simulation, sink);
  Pcap pcap(world, sink, {});
  Mrt mrt(world, sink, {});
  SentMessages sent;
  world.observers.add(sent);
  REQUIRE(simulation.converge(true));
  world.observers.remove(sent);

  test::Dice dice(seed);
  for (int round = 0; round < 8; ++round) {
    bgp::Buffer bytes = sent.all[sent.all.size() - 1 - dice.below(1 + dice.below(sent.all.size()))];
    for (auto hits = dice.below(3); hits-- > 0;) {
      bytes[bytes.size() - 1 - dice.below(1 + dice.below(bytes.size()))] =
          static_cast<std::uint8_t>(dice.below(dice.one_in(2) ? 8 : 256));
    }
    if (dice.one_in(6)) bytes.resize(1 + dice.below(bytes.size()));
    sim::inject(world, sim::EndId{0}, bytes);
    REQUIRE(simulation.converge(true));
    REQUIRE(world.totals.established_ends == 4);
  }
  mrt.finish();
}

}  // namespace
}  // namespace reconverge::scenarios

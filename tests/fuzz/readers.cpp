// The targets that take files. Each file is read, or refused with a message that is safe to print.
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

#include "scenarios/output/configuration.hpp"
#include "scenarios/output/documents.hpp"
#include "scenarios/output/recorder.hpp"
#include "scenarios/output/routes_csv.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/swarm/swarm.hpp"

namespace reconverge::fuzz {
namespace {

namespace fs = std::filesystem;

fs::path root() { return fs::path(RECONVERGE_SOURCE); }

std::string content_of(const fs::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

Inputs files_in(const char* folder, std::string_view prefix) {
  const std::set<fs::path> paths(fs::directory_iterator(root() / folder), {});
  Inputs inputs;
  for (const fs::path& path : paths) {
    if (fs::is_regular_file(path) && path.filename().string().starts_with(prefix))
      inputs.push_back(content_of(path));
  }
  return inputs;
}

struct Enough : std::exception {};

// A large network is no finding, and would take all the time.
void refuse_large_generators(const test::Json& value) {
  constexpr int kLargest = 12;
  for (const char* key : {"n", "rows", "columns", "seeds"}) {
    if (value.contains(key) && value[key].is_number() && value[key] > kLargest) throw Enough();
  }
  if (value.is_structured()) std::ranges::for_each(value, refuse_large_generators);
}

void play(const scenarios::Scenario& scenario, const char* output) {
  constexpr std::uint64_t kMostEvents = 2000;
  constexpr std::size_t kMostRouters = 40;
  if (scenario.network.routers().size() > kMostRouters) throw Enough();
  scenarios::Budget budget = scenario.budget;
  budget.events = std::min(budget.events.value_or(kMostEvents), kMostEvents);
  scenarios::Simulation simulation(scenarios::make_blueprint(scenario.network), scenario.seed,
                                   {.budget = budget, .history = true});
  const scenarios::Runner runner(scenario, simulation.blueprint());
  std::ostringstream sink;
  const auto recorder = output == nullptr ? nullptr : make_recorder(output, simulation, sink, {});
  int patience = 3;
  const scenarios::Outcome outcome = runner.run(simulation, [&] {
    if (--patience == 0) throw Enough();
  });
  if (recorder) recorder->finish();
  scenarios::to_text(describe_result(simulation, outcome));
  sim::World& world = simulation.world();
  scenarios::write_routes_csv(world, sink);
  scenarios::describe_configuration(world);
  if (world.tables.prefixes.size() == 0) return;
  const Prefix prefix = world.tables.prefixes[bgp::PrefixId{}];
  scenarios::explain(world, sim::RouterId{}, prefix);
  scenarios::describe_traceroutes(world, sim::RouterId{}, prefix, 4);
}

// Every file that the scenario names has the same `content`.
bool is_taken(std::string_view text, std::string_view content, bool runs) {
  try {
    const scenarios::Scenario scenario = scenarios::read_scenario(
        text, [&](const std::string& /*path*/) { return std::string(content); },
        [&](const std::string& /*path*/) -> topologies::ByteSource {
          return [rest = content]() mutable {
            const std::string_view part = rest.substr(0, 100);
            rest.remove_prefix(part.size());
            return std::string(part);
          };
        });
    for (const std::string& warning : scenario.network.warnings)
      require(is_printable_line(warning), "a warning is not safe to print");
    constexpr std::array<const char*, 8> kOutputs{"trace", "pcap", "mrt", "film"};
    if (runs) play(scenario, kOutputs.at((text.size() + content.size()) % kOutputs.size()));
    if (!runs) scenarios::make_blueprint(scenario.network);
    return true;
  } catch (const InputError&) {
    return false;
  } catch (const Enough&) {
    return true;
  }
}

bool run_scenario(std::string_view input) {
  try {
    scenarios::Field::parse(input);
    refuse_large_generators(test::Json::parse(input, nullptr, true, true));
  } catch (const InputError&) {
    return false;
  } catch (const Enough&) {
    return true;
  }
  return is_taken(input, "1|2|-1\n2|3|0\n", true);
}

Inputs scenario_seeds() {
  Inputs inputs = files_in("scenarios/library", "");
  std::ranges::move(files_in("tests/samples", "scenario"), std::back_inserter(inputs));
  for (std::uint64_t seed = 1; seed <= 20; ++seed)
    inputs.push_back(swarm::draw_scenario(seed).dump());
  return inputs;
}

// Our own captures, and by hand the kinds of record that we read and do not write.
Inputs mrt_seeds() {
  Inputs inputs;
  for (const char* add_path : {"off", "all"}) {
    const test::Json routes{"192.0.2.0/24", "2001:db8::/32"};
    scenarios::Simulation simulation =
        test::simulation_of({{"topology", {{"generator", "line"}, {"n", 2}}},
                             {"defaults", {{"add_path", add_path}}},
                             {"routers", {{"AS1", {{"originate", routes}}}}}},
                            1);
    std::ostringstream out;
    const auto recorder = make_recorder("mrt", simulation, out, {});
    simulation.converge(false);
    recorder->finish();
    inputs.push_back(out.str());
  }
  const std::string attributes = "0012 40010100 40020402010001 4003040a000001";
  for (const std::string& record :
       {"00000001 000c 0001 00000028 0000 0000 c0000200 18 01 00000001 0a000001 0001" + attributes,
        "00000001 0005 0001 00000026 0001 0a000001 0002 0a000002 0000" + attributes + "18c00002"}) {
    const bgp::Buffer bytes = test::hex(record);
    inputs.emplace_back(bytes.begin(), bytes.end());
  }
  return inputs;
}

Target file_target(const char* name, const char* scenario) {
  return {name, [=](std::string_view input) { return is_taken(scenario, input, false); },
          [=] { return files_in("tests/samples", name); }};
}

}  // namespace

std::vector<Target> reader_targets() {
  std::vector<Target> targets;
  for (const char* format : {"caida", "gml", "graphml", "brite", "rocketfuel", "csv", "edges"})
    targets.push_back(file_target(format, R"({"topology": {"file": "f"}})"));
  targets.push_back(
      file_target("rpki", R"({"routers": {"a": {"asn": 1}}, "rpki": {"file": "f"}})"));
  targets.push_back(
      {"mrt",
       [](std::string_view input) {
         return is_taken(
             R"({"routers": {"a": {"asn": 64999}}, "feeds": [{"file": "f", "to": "a"}]})", input,
             true);
       },
       mrt_seeds});
  targets.push_back({"scenario", run_scenario, scenario_seeds, true});
  return targets;
}

}  // namespace reconverge::fuzz

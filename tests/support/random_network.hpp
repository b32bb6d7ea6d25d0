// Small networks with one stable state, and faults, all drawn from a seed.
#pragma once

#include <string>

#include <nlohmann/json.hpp>

#include "bgp/support/text.hpp"
#include "scenarios/scenario.hpp"
#include "tests/support/bytes.hpp"

namespace reconverge::test {

using Json = nlohmann::json;

inline scenarios::Simulation simulation_of(const Json& scenario, std::uint64_t seed) {
  return {scenarios::make_blueprint(scenarios::read_scenario(scenario.dump(), {}).network), seed};
}

inline void carry_out(scenarios::Simulation& simulation, const Json& event) {
  simulation.begin_phase(
      read_command(scenarios::Field::parse(event.dump()), simulation.blueprint()));
}

inline Json one_of(Dice& dice, const Json& choices) { return choices[dice.below(choices.size())]; }

/// Without policies and with full meshes, the shortest paths are the only stable state.
inline Json random_network(Dice& dice) {
  Json scenario;
  const std::uint32_t count = 4 + dice.below(7);
  const auto name = [](std::uint32_t index) { return concat('r', index); };
  std::uint32_t asn = 65533;  // Some get four octets.
  for (std::uint32_t i = 0; i < count; ++i) {
    asn += dice.below(2);
    scenario["routers"][name(i)] = {
        {"asn", asn},
        {"hold_time", one_of(dice, {9, 30, 90})},
        {"connect_retry", one_of(dice, {5, 120})},
        {"mrai", one_of(dice, {0, 2, 30})},
        {"mrai_mode", one_of(dice, {"per_peer", "per_prefix"})},
        {"mrai_withdrawals", dice.one_in(2)},
        {"sender_loop_check", dice.one_in(2)},
        {"next_hop_self", !dice.one_in(3)},
        {"delay_open", one_of(dice, {0, 0, 0, 0.5})},
        {"damp_peer_oscillations", dice.one_in(4)},
        {"collision_detect_established", dice.one_in(4)},
        {"passive", i == 0 && dice.one_in(2)},
        {"jitter", dice.one_in(2)},
        {"processing_delay", dice.one_in(3) ? Json{0.001, 0.2} : Json(0)},
        {"originate", {concat("10.", i, ".0.0/16")}}};
    scenario["ases"][concat(asn)] = {{"igp_delay", one_of(dice, {0, 0.5})}};
  }
  for (std::uint32_t i = 1; i < 2 * count; ++i) {
    const std::uint32_t a = i < count ? i : 1 + dice.below(count - 1);
    Json link{{"between", Json::array({name(a), name(i < count ? i - 1 : dice.below(a))})},
              {"delay", one_of(dice, {0, 0.001, 0.01, 0.01, 0.3})}};
    if (dice.one_in(6)) link["loss"] = 0.01;
    if (dice.one_in(6)) link["bandwidth"] = "64kbps";
    scenario["links"].push_back(link);
  }
  return scenario;
}

/// An event that breaks something, and the one that repairs it.
inline std::pair<Json, Json> random_fault(Dice& dice, const Json& scenario) {
  const Json between = scenario["links"][dice.below(scenario["links"].size())]["between"];
  const Json& router = between[dice.below(2)];
  const Json prefix = scenario["routers"][router.get<std::string>()]["originate"][0];
  const Json reject_all = Json::array({{{"action", "reject"}}});
  const char* const direction = dice.one_in(2) ? "import" : "export";
  switch (dice.below(5)) {
    case 0:
      return {{{"do", "router_down"}, {"router", router}, {"silent", dice.one_in(2)}},
              {{"do", "router_up"}, {"router", router}}};
    case 1:
      return {{{"do", "set_policy"}, {"router", router}, {direction, reject_all}},
              {{"do", "set_policy"}, {"router", router}, {direction, nullptr}}};
    case 2:
      return {{{"do", "announce"}, {"router", router}, {"prefix", prefix}, {"set", {{"med", 5}}}},
              {{"do", "announce"}, {"router", router}, {"prefix", prefix}}};
    default:
      return {{{"do", "link_down"}, {"between", between}, {"silent", dice.one_in(2)}},
              {{"do", "link_up"}, {"between", between}}};
  }
}

}  // namespace reconverge::test

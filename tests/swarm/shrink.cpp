#include "tests/swarm/swarm.hpp"

namespace reconverge::swarm {
namespace {

using Pointer = Json::json_pointer;

void drop_if(Json& list, const std::function<bool(const Json&)>& goes) {
  for (auto item = list.begin(); item != list.end();)
    item = goes(*item) ? list.erase(item) : ++item;
}

Json without_router(Json scenario, const std::string& name) {
  const auto names_it = [&](const Json& item) {
    return item.dump().find(quote(name)) != std::string::npos;
  };
  const Json asn = scenario["routers"][name]["asn"];
  scenario["routers"].erase(name);
  bool was_last_of_as = true;
  for (Json& router : scenario["routers"]) {
    if (router.contains("neighbors")) router["neighbors"].erase(name);
    was_last_of_as &= router["asn"] != asn;
  }
  if (was_last_of_as && scenario.contains("ases")) scenario["ases"].erase(asn.dump());
  for (const char* key : {"links", "lans", "events"}) {
    if (scenario.contains(key)) drop_if(scenario[key], names_it);
  }
  return scenario;
}

// Not those without which the network could have several stable states.
void list_parts(const Json& value, const Pointer& place, std::vector<Pointer>& parts) {
  if (!value.is_structured()) return;
  for (const auto& [key, part] : value.items()) {
    bool is_needed = part.dump().find("route_reflector_client") != std::string::npos;
    for (const char* needed : {"always_compare_med", "relationship", "matching_med_only",
                               "defaults", "stale_time", "seed", "neighbor", "budget", "time",
                               "after", "asn", "events", "half_life", "max_suppress", "match"})
      is_needed |= key == needed;
    if (!is_needed) parts.push_back(place / key);
    if (key != "as_path" && key != "between" && key != "match")
      list_parts(part, place / key, parts);
  }
}

Json without(Json scenario, const Pointer& part) {
  if (!scenario.contains(part)) return scenario;
  Json& parent = scenario[part.parent_pointer()];
  if (parent.is_array()) {
    parent.erase(std::stoul(part.back()));
  } else {
    parent.erase(part.back());
  }
  return scenario;
}

}  // namespace

Json shrink(Json scenario, const std::function<bool(const Json&)>& fails) {
  const auto attempt = [&](const Json& smaller) {
    if (smaller != scenario && fails(smaller)) scenario = smaller;
  };
  for (Json before; before != scenario;) {
    before = scenario;
    for (const auto& router : before["routers"].items())
      attempt(without_router(scenario, router.key()));
    // A fault and its repair can only go together.
    for (std::size_t i = scenario["events"].size(); i-- > 0;) {
      for (std::size_t j = i; j < scenario["events"].size(); ++j) {
        const Json one_less = without(scenario, Pointer("/events") / j);
        attempt(i == j ? one_less : without(one_less, Pointer("/events") / i));
      }
    }
    std::vector<Pointer> parts;
    list_parts(scenario, Pointer(), parts);
    std::ranges::reverse(parts);  // So that no place moves before its turn.
    for (const Pointer& part : parts) attempt(without(scenario, part));
  }
  return scenario;
}

}  // namespace reconverge::swarm

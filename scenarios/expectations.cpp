#include "scenarios/expectations.hpp"

#include <algorithm>

#include "scenarios/output/routes.hpp"

namespace reconverge::scenarios {
namespace {

Expectation expect_verdict(const Field& field) {
  const std::string expected(kVerdictNames.at(field.choice(kVerdictNames)));
  return [=](Simulation& simulation) {
    const std::string found(kVerdictNames.at(raw(simulation.phases().back().verdict)));
    return Finding{field.place(), expected, found, found == expected};
  };
}

Expectation expect_convergence_within(const Field& field) {
  return [field, limit = field.duration()](Simulation& simulation) {
    const std::vector<Phase>& phases = simulation.phases();
    const auto slowest = std::ranges::max_element(phases, {}, &Phase::convergence);
    const bool converged = phases.back().verdict == Verdict::kConverged;
    return Finding{field.place(), concat("every phase within ", to_seconds(limit), " s"),
                   converged ? concat(to_seconds(slowest->convergence), " s in phase ",
                                      slowest - phases.begin())
                             : "no convergence",
                   converged && slowest->convergence <= limit};
  };
}

std::string read_path(const Field& field) {
  std::string path;
  const auto append = [&](const auto& part) { path += concat(path.empty() ? "" : " ", part); };
  if (field.is_list()) {
    for (const Field& asn : field.items()) append(asn.asn());
  } else {
    for (const std::string_view word : split_words(field.text())) append(word);
  }
  return path;
}

// The properties of a route that an expectation can name, as text.
struct Property {
  std::string_view key;
  std::string (*expected)(const Field&, const Blueprint&);
  std::string (*found)(const RouteRow&);
};

constexpr auto kProperties = std::to_array<Property>({
    {"learned_from",
     [](const Field& field, const Blueprint& blueprint) {
       if (field.is_null()) return quote("");
       field.parsed([&](const std::string& name) {
         return name.empty() ? sim::RouterId{} : blueprint.router(name);
       });
       return quote(field.text());
     },
     [](const RouteRow& row) { return quote(row.learned_from); }},
    {"as_path",
     [](const Field& field, const Blueprint&) { return concat('[', read_path(field), ']'); },
     [](const RouteRow& row) { return concat('[', to_string(row.attributes.as_path), ']'); }},
    {"local_pref", [](const Field& field, const Blueprint&) { return concat(field.u32()); },
     [](const RouteRow& row) { return concat(row.attributes.local_pref.value_or(0)); }},
});

Expectation expect_route(const Field& field, const Blueprint& blueprint) {
  field.allow({"router", "prefix", "present", "learned_from", "as_path", "local_pref"});
  const sim::RouterId router =
      field.at("router").parsed([&](const std::string& name) { return blueprint.router(name); });
  const Prefix prefix = field.at("prefix").parsed(parse_prefix);
  const bool present = !field.find("present") || field.at("present").boolean();

  std::string expected = present ? "a route" : "no route";
  std::vector<Property> named;
  for (const Property& property : kProperties) {
    const auto value = field.find(property.key);
    if (!value) continue;
    if (!present) value->fail("a route that is not present has no ", property.key);
    named.push_back(property);
    expected += concat(", ", property.key, ' ', property.expected(*value, blueprint));
  }
  const std::string subject = concat(blueprint.name(router), " to ", prefix, ": ");
  return [=](Simulation& simulation) {
    std::string found = "no route";
    if (const auto row = best_route(simulation.world(), router, prefix)) {
      found = "a route";
      for (const Property& property : named)
        found += concat(", ", property.key, ' ', property.found(*row));
    }
    if (simulation.phases().back().verdict == Verdict::kUndecided) found = "an undecided run";
    return Finding{field.place(), subject + expected, found, found == expected};
  };
}

}  // namespace

std::vector<Expectation> read_expectations(const Field& expect, const Blueprint& blueprint) {
  expect.allow({"verdict", "converges_within", "routes"});
  std::vector<Expectation> expectations;
  if (const auto verdict = expect.find("verdict")) expectations.push_back(expect_verdict(*verdict));
  if (const auto limit = expect.find("converges_within")) {
    expectations.push_back(expect_convergence_within(*limit));
  }
  if (const auto routes = expect.find("routes")) {
    for (const Field& route : routes->items())
      expectations.push_back(expect_route(route, blueprint));
  }
  return expectations;
}

}  // namespace reconverge::scenarios

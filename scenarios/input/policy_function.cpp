#include "scenarios/input/policy_function.hpp"

#include "scenarios/input/read_policy.hpp"
#include "scenarios/output/documents.hpp"

namespace reconverge::scenarios {
namespace {

Document describe_call(const bgp::Situation& situation, const bgp::PathAttributes& attributes) {
  const bgp::PolicyEnvironment& known = situation.environment;
  const std::string router = known.name_of(situation.router);
  const std::string source = situation.learned_from ? known.name_of(*situation.learned_from) : "";
  RouteRow row{router, situation.prefix, source, attributes,
               validity_of(known, situation.prefix, attributes, situation.own)};
  row.attributes.next_hop = situation.next_hop;
  const std::string_view relationship = to_string(situation.relationship);
  return {{"route", describe(row)},
          {"context",
           {{"direction", situation.importing ? "import" : "export"},
            {"neighbor", known.name_of(situation.neighbor)},
            {"neighbor_asn", situation.neighbor_asn},
            {"relationship", relationship.empty() ? Document() : Document(relationship)}}}};
}

}  // namespace

std::function<PolicyFunction(const std::string&)>& function_finder() {
  static std::function<PolicyFunction(const std::string&)> finder =
      [](const std::string& /*reference*/) -> PolicyFunction {
    throw InputError("a policy can be a function only in Python");
  };
  return finder;
}

bgp::Policy read_policy_function(const Field& field) {
  field.allow({"function", "name"});
  bgp::Policy policy{.name = field.at("name").text()};
  policy.function = [function = field.at("function").parsed(function_finder())](
                        const bgp::Situation& situation, const bgp::PathAttributes& attributes) {
    return read_term(Field::parse(function(to_text(describe_call(situation, attributes)))));
  };
  return policy;
}

}  // namespace reconverge::scenarios

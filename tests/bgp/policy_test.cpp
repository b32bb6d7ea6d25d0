#include "bgp/policy/policy.hpp"

#include "bgp/support/text.hpp"
#include "tests/support/catch.hpp"

namespace reconverge::bgp {
namespace {

TEST_CASE("Path expressions mean what they mean on a router") {
  const auto [expression, path, matches] = GENERATE(table<std::string, std::string, bool>({
      {"^$", "", true},
      {"^$", "1", false},
      {".*", "", true},
      {"_100_", "100", true},
      {"_100_", "7 100 8", true},
      {"_100_", "7 1001 8", false},
      {"_100_", "7 {9,100}", true},
      {"100", "21003", true},
      {"^100_", "100 7", true},
      {"_100$", "100 7", false},
      {"^[0-9]+$", "64500", true},
      {"^[0-9]+$", "1 2", false},
      {"^(100_)+$", "100 100 100", true},
      {"^(100|200)_[0-9]*$", "200 7", true},
      {"_6451[2-9]_", "1 64511", false},
      {"^([0-9]+_){3,}", "1 2", false},
      {"^([0-9]+_){2,3}$", "1 2 3", true},
      {"^[^1]", "12", false},
  }));
  INFO(expression << " on " << path);
  CHECK(PathExpression(expression).matches(path) == matches);
}

TEST_CASE("An expression that makes a backtracking engine explode is answered") {
  CHECK_FALSE(PathExpression("^((1*)*)*2$").matches(std::string(5000, '1')));
}

TEST_CASE("A malformed or enormous expression is refused") {
  const std::string expression = GENERATE(as<std::string>(), "(1", "1)", "[1", "*1", "1{2,1}",
                                          "(1)\\1", "((1{255}){255}){255}", std::string(5000, '('));
  CHECK_THROWS_AS(PathExpression(expression), InputError);
}

TEST_CASE("ge and le bound the length of a prefix") {
  const auto [range, prefix, inside] = GENERATE(table<std::string, std::string, bool>({
      {"10.0.0.0/8", "10.0.0.0/8", true},
      {"10.0.0.0/8", "10.0.0.0/9", false},
      {"10.0.0.0/8 le 16", "10.9.0.0/16", true},
      {"10.0.0.0/8 le 16", "10.9.0.0/17", false},
      {"10.0.0.0/8 le 16", "11.0.0.0/16", false},
      {"10.0.0.0/8 ge 16", "10.0.0.1/32", true},
      {"10.0.0.0/8 ge 16", "10.0.0.0/15", false},
      {"0.0.0.0/0 le 32", "0.0.0.0/0", true},
  }));
  CHECK(parse_prefix_range(range).contains(parse_prefix(prefix)) == inside);
}

TEST_CASE("Terms run in order and see earlier changes, and to fall off the end rejects") {
  const CommunityPattern tag("1:1");
  const PolicyEnvironment nothing;
  const Policy policy{
      "p",
      {{.match = {.prefixes = std::vector{parse_prefix_range("10.0.0.0/8")}},
        .set = {.add_communities = {tag}},
        .action = Action::kContinue},
       {.match = {.communities = std::vector{tag}}, .set = {.local_pref = 7, .prepend = 2}}}};
  PathAttributes attributes;
  CHECK_FALSE(policy.evaluate({nothing, parse_prefix("11.0.0.0/8"), Asn{5}}, attributes).accepted);
  CHECK(policy.evaluate({nothing, parse_prefix("10.0.0.0/8"), Asn{5}}, attributes).accepted);
  CHECK(attributes.local_pref == 7U);
  CHECK(to_string(attributes.as_path) == "5 5");
}

}  // namespace
}  // namespace reconverge::bgp

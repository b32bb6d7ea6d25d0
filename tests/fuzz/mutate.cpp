#include "tests/fuzz/targets.hpp"

namespace reconverge::fuzz {
namespace {

using test::Json;
using Nodes = std::vector<std::pair<std::string, Json*>>;

void list_nodes(const std::string& key, Json& value, Nodes& nodes) {
  nodes.emplace_back(key, &value);
  if (!value.is_structured()) return;
  for (const auto& member : value.items())
    list_nodes(value.is_array() ? key + "[]" : member.key(), member.value(), nodes);
}

Json extreme(test::Dice& dice) {
  static const Json all = Json::parse(R"([0, 1, 2, 3, -1, 255, 256, 65535, 65536, 23456, 4294967295,
      18446744073709551615, 1e-9, 0.5, 1e300, true, false, null, "", "1ns", "3650d", "converged", [],
      {}, [0, 0], [[]], "0.0.0.0/0", "::/0", "255.255.255.255/32", "224.0.0.0/4", "172.16.0.1",
      "172.16.0.2/32", "100.64.0.0/10", "100.64.0.1", "r0", "r1", "AS1", "a", "*", "\u001b[2J"])");
  return test::one_of(dice, all);
}

void graft(Json& node, const std::string& key, const Nodes& donors, test::Dice& dice) {
  Nodes alike;
  std::ranges::copy_if(donors, std::back_inserter(alike),
                       [&](const auto& it) { return it.first == key; });
  const Nodes& choices = alike.empty() || dice.one_in(4) ? donors : alike;
  const Json donor = *choices[dice.below(choices.size())].second;
  if (node.is_object() && donor.is_object() && !donor.empty()) {
    const auto member = std::next(donor.begin(), dice.below(donor.size()));
    node[member.key()] = *member;
  } else if (node.is_array() && donor.is_array() && !donor.empty()) {
    node.insert(node.begin() + dice.below(node.size() + 1), test::one_of(dice, donor));
  } else {
    node = donor;
  }
}

}  // namespace

std::string mutate(std::string input, test::Dice& dice) {
  for (auto changes = 1 + dice.below(3); changes > 0 && !input.empty(); --changes) {
    const std::size_t at = dice.below(input.size());
    const auto byte = static_cast<char>(dice.below(dice.one_in(2) ? 8 : 256));
    if (dice.one_in(8)) {
      input.erase(at, dice.one_in(2) ? 1 : std::string::npos);
    } else {
      input[at] = dice.one_in(2) ? byte : input[dice.below(input.size())];
    }
  }
  return input;
}

std::string mutate_json(const std::string& input, const Inputs& others, test::Dice& dice) {
  constexpr std::ptrdiff_t kMostBrackets = 2000;  // Copying a document recurses.
  if (std::ranges::count(input, '[') > kMostBrackets) return mutate(input, dice);
  Json document = Json::parse(input, nullptr, false, true);
  if (document.is_discarded()) return mutate(input, dice);
  Json other = dice.one_in(3)
                   ? document
                   : Json::parse(others[dice.below(others.size())], nullptr, false, true);
  if (other.is_discarded()) other = document;
  Nodes donors;
  list_nodes("", other, donors);
  for (auto changes = 1 + dice.below(2); changes > 0; --changes) {
    Nodes nodes;
    list_nodes("", document, nodes);
    const auto [key, node] = nodes[dice.below(nodes.size())];
    if (node->is_structured() && !node->empty() && dice.one_in(3)) {
      node->erase(std::next(node->begin(), dice.below(node->size())));
    } else if (node->is_primitive() && dice.one_in(2)) {
      *node = extreme(dice);
    } else {
      graft(*node, key, donors, dice);
    }
  }
  return document.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace reconverge::fuzz

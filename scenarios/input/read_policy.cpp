#include "scenarios/input/read_policy.hpp"

namespace reconverge::scenarios {
namespace {

constexpr std::uint32_t kMostPrepends = 255;

template <class Parse>
auto read_list(const Field& field, const Parse& parse) {
  std::vector<decltype(parse(""))> values;
  for (const Field& item : field.one_or_more()) values.push_back(item.parsed(parse));
  if (values.empty()) field.fail("the list is empty");
  return values;
}

bgp::Match read_match(const Field& field) {
  field.allow({"prefix", "as_path", "community"});
  bgp::Match match;
  if (const auto prefix = field.find("prefix")) {
    match.prefixes = read_list(*prefix, bgp::parse_prefix_range);
  }
  if (const auto path = field.find("as_path")) {
    match.as_path = path->parsed([](std::string_view text) { return bgp::PathExpression(text); });
  }
  if (const auto community = field.find("community")) {
    match.communities = read_list(*community, parse_community);
  }
  return match;
}

bgp::AttributeChanges read_changes(const Field& set) {
  set.allow({"local_pref", "med", "origin", "prepend", "add_communities"});
  bgp::AttributeChanges changes;
  if (const auto local_pref = set.find("local_pref")) changes.local_pref = local_pref->u32();
  if (const auto med = set.find("med")) {
    changes.remove_med = med->is_null();
    if (!changes.remove_med) changes.med = med->u32();
  }
  if (const auto origin = set.find("origin")) {
    changes.origin = origin->choice<bgp::Origin>({"igp", "egp", "incomplete"});
  }
  if (const auto prepend = set.find("prepend")) {
    changes.prepend = static_cast<std::uint32_t>(prepend->integer(0, kMostPrepends));
  }
  if (const auto communities = set.find("add_communities")) {
    for (const Field& item : communities->one_or_more())
      changes.add_communities.push_back(item.parsed(parse_community));
  }
  return changes;
}

bgp::Term read_term(const Field& field) {
  field.allow({"match", "set", "action"});
  bgp::Term term;
  if (const auto match = field.find("match")) term.match = read_match(*match);
  if (const auto set = field.find("set")) term.set = read_changes(*set);
  if (const auto action = field.find("action")) {
    term.action = action->choice<bgp::Action>({"accept", "reject", "continue"});
  }
  return term;
}

}  // namespace

std::shared_ptr<const bgp::Policy> read_policy(std::string name, const Field& terms) {
  bgp::Policy policy{std::move(name), {}};
  for (const Field& term : terms.items()) policy.terms.push_back(read_term(term));
  return std::make_shared<const bgp::Policy>(std::move(policy));
}

topologies::PolicyChoice read_policy_choice(const Field& field) {
  if (field.is_null()) return {};
  if (field.is_list()) return {"", read_policy("", field)};
  if (!field.is_text() || field.text().empty()) {
    field.fail_expecting("a policy's name, a list of terms, or null");
  }
  return {field.text(), nullptr};
}

bgp::AttributeChanges read_own_attributes(const Field& set) {
  bgp::AttributeChanges changes = read_changes(set);
  if (changes.prepend != 0) {
    set.at("prepend").fail("a router's own route has an empty path; prepend in an export policy");
  }
  return changes;
}

}  // namespace reconverge::scenarios

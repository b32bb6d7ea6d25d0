#include "bgp/policy/policy.hpp"

#include <algorithm>

#include "bgp/support/text.hpp"

namespace reconverge::bgp {
namespace {

bool holds(const Match& match, Prefix prefix, const PathAttributes& attributes) {
  const auto covers = [&](const PrefixRange& range) { return range.contains(prefix); };
  const auto carried = [&](Community community) { return attributes.has(community); };
  return (!match.prefixes || std::ranges::any_of(*match.prefixes, covers)) &&
         (!match.communities || std::ranges::any_of(*match.communities, carried)) &&
         (!match.as_path || match.as_path->matches(to_string(attributes.as_path)));
}

}  // namespace

PrefixRange parse_prefix_range(std::string_view text) {
  const std::vector<std::string_view> words = split_words(text);
  const Prefix base = parse_prefix(words.empty() ? text : words[0]);
  std::optional<std::uint64_t> ge;
  std::optional<std::uint64_t> le;
  for (std::size_t i = 1; i < words.size(); i += 2) {
    const std::string keyword = lowercase(words[i]);
    auto& bound = keyword == "ge" ? ge : le;
    const bool expected = (keyword == "ge" || keyword == "le") && !bound && i + 1 < words.size();
    if (expected) bound = parse_unsigned(words[i + 1], 32);
    if (!expected || !bound) {
      throw InputError(quote(text), " is not a prefix range such as 10.0.0.0/8 ge 16 le 24");
    }
  }
  const std::uint64_t shortest = ge.value_or(base.length);
  const std::uint64_t longest = le.value_or(ge ? 32 : base.length);
  if (shortest < base.length || longest < shortest) {
    throw InputError(quote(text), " needs prefix length <= ge <= le");
  }
  return {base, static_cast<std::uint8_t>(shortest), static_cast<std::uint8_t>(longest)};
}

std::string to_string(const PrefixRange& range) {
  std::string text = to_string(range.base);
  if (range.shortest != range.base.length) text += concat(" ge ", +range.shortest);
  if (range.longest != range.base.length) text += concat(" le ", +range.longest);
  return text;
}

void AttributeChanges::apply(PathAttributes& attributes) const {
  if (local_pref) attributes.local_pref = local_pref;
  if (med || remove_med) attributes.med = med;
  if (origin) attributes.origin = *origin;
  for (const Community community : add_communities) attributes.add(community);
}

PolicyResult Policy::evaluate(Prefix prefix, PathAttributes& attributes,
                              std::optional<Asn> prepended) const {
  std::size_t copies = 0;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const Term& term = terms[i];
    if (!holds(term.match, prefix, attributes)) continue;
    term.set.apply(attributes);
    copies += term.set.prepend;
    if (term.action == Action::kContinue) continue;
    if (prepended) attributes.as_path.prepend(*prepended, copies);
    return {term.action == Action::kAccept, i};
  }
  return {};
}

}  // namespace reconverge::bgp

// Named policies: terms that match routes and change them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bgp/policy/path_expression.hpp"
#include "bgp/types.hpp"
#include "bgp/wire/attributes.hpp"

namespace reconverge::bgp {

/// The prefixes inside `base` whose length is within bounds.
struct PrefixRange {
  Prefix base;
  std::uint8_t shortest = 0;
  std::uint8_t longest = 0;

  bool contains(Prefix prefix) const {
    return base.contains(prefix) && prefix.length >= shortest && prefix.length <= longest;
  }
};

/// "10.0.0.0/8", "10.0.0.0/8 le 24" or "10.0.0.0/8 ge 16 le 24". Throws InputError.
PrefixRange parse_prefix_range(std::string_view text);
std::string to_string(const PrefixRange& range);

/// Every condition that is present must hold; a list holds if any of its items does.
struct Match {
  std::optional<std::vector<PrefixRange>> prefixes;
  std::optional<PathExpression> as_path;
  std::optional<std::vector<Community>> communities;
};

struct AttributeChanges {
  std::optional<std::uint32_t> local_pref;
  std::optional<std::uint32_t> med;
  bool remove_med = false;
  std::optional<Origin> origin;
  std::uint32_t prepend = 0;
  std::vector<Community> add_communities;

  /// All but `prepend`.
  void apply(PathAttributes& attributes) const;
};

enum class Action : std::uint8_t { kAccept, kReject, kContinue };

struct Term {
  Match match;
  AttributeChanges set;
  Action action = Action::kAccept;
};

struct PolicyResult {
  bool accepted = false;
  std::optional<std::size_t> term;  // The one that decided, if any did.
};

struct Policy {
  std::string name;
  std::vector<Term> terms;

  /// Changes `attributes` as the terms say. Later terms see the changes of earlier ones, except
  /// the copies of `prepended`, which are added last. Without one the path stays as it is.
  PolicyResult evaluate(Prefix prefix, PathAttributes& attributes,
                        std::optional<Asn> prepended) const;
};

}  // namespace reconverge::bgp

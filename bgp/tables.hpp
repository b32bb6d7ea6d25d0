#pragma once

#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "bgp/config.hpp"
#include "bgp/policy/policy.hpp"
#include "bgp/rib/attribute_table.hpp"
#include "bgp/rib/decision.hpp"
#include "bgp/rib/prefix_table.hpp"

namespace reconverge::bgp {

class ConfigTable {
 public:
  ConfigId intern(const SessionConfig& config) {
    const auto [entry, added] = ids_.try_emplace(config, make_id<ConfigId>(configs_.size()));
    if (added) configs_.add(config);
    return entry->second;
  }
  const SessionConfig& operator[](ConfigId id) const { return configs_[id]; }
  std::size_t size() const { return configs_.size(); }

 private:
  IdVector<ConfigId, SessionConfig> configs_;
  std::map<SessionConfig, ConfigId> ids_;
};

/// Memory that is reused from call to call, and means nothing between them.
struct Scratch {
  struct Outgoing {
    std::uint64_t attributes_hash = 0;
    Prefix prefix;
    std::uint32_t path_id = 0;
    PrefixId id{};
    AttributesId attributes = kNoRoute;
  };
  struct Exported {
    std::uint64_t round = 0;
    AttributesId attributes = kNoRoute;
  };

  Buffer message;
  Buffer attributes;
  std::vector<Candidate> candidates;
  std::vector<AdjRibOutEntry> adj_rib_out;
  std::vector<Outgoing> outgoing;
  std::vector<Prefix> prefixes;
  std::vector<std::uint32_t> path_ids;
  IdVector<ConfigId, Exported> exported;
  std::uint64_t export_round = 0;
};

/// What any number of speakers on one thread share. They never learn anything through it.
struct Tables {
  PrefixTable prefixes;
  AttributeTable attributes;
  ConfigTable configs;
  IdVector<PolicyId, std::shared_ptr<const Policy>> policies;
  PolicyEnvironment environment;

  /// Whether work may be reused. Tests turn it off to show that results stay the same.
  bool shortcuts = true;
  Scratch scratch;

  /// Throws InputError.
  PolicyId add_policy(std::shared_ptr<const Policy> policy) {
    environment.has_functions |= check_references(*policy, *environment.library);
    return policies.add(std::move(policy));
  }
};

}  // namespace reconverge::bgp

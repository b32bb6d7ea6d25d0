// Phase 2 of the decision process (RFC 4271 9.1.2) as one list of named steps.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "bgp/rib/route.hpp"
#include "bgp/types.hpp"
#include "bgp/wire/attributes.hpp"

namespace reconverge::bgp {

/// An eligible route, with all that the steps compare.
struct Candidate {
  Route route;
  std::uint32_t local_pref = 0;
  std::uint32_t path_length = 0;
  Origin origin = Origin::kIgp;
  bool internal = false;
  Asn neighbor_as{};
  std::uint64_t med_scope = 0;  // BGP-1 compares metrics only on the same path.
  std::uint32_t med = 0;
  std::uint64_t igp_cost = 0;
  Ipv4Address identifier{};
  std::uint32_t cluster_list_length = 0;
  Ipv4Address peer_address{};
};

struct DecisionStep {
  std::string_view name;
  std::string_view clause;
  /// The candidates with the lowest rank stay in.
  std::uint64_t (*rank)(const Candidate&);
  /// Says why the first candidate is worse than the second.
  std::string (*describe)(const Candidate& loser, const Candidate& winner);
  /// Whether only routes from the same neighbouring AS are compared.
  bool within_neighbor_as = false;
};

std::span<const DecisionStep> decision_steps();

using LossListener =
    std::function<void(const DecisionStep&, const Candidate& loser, const Candidate& winner)>;

/// Removes all but the best of `candidates`, whose order has no effect.
void keep_best(std::vector<Candidate>& candidates, const LossListener& on_loss = {});

}  // namespace reconverge::bgp

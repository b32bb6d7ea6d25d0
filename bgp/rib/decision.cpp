#include "bgp/rib/decision.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "bgp/support/text.hpp"

namespace reconverge::bgp {
namespace {

template <auto kMember>
std::uint64_t lowest(const Candidate& candidate) {
  return static_cast<std::uint64_t>(candidate.*kMember);
}

using Of = const Candidate&;

constexpr auto kSteps = std::to_array<DecisionStep>({
    // The RFC leaves the preference of a speaker's own routes to local policy.
    {"own_route", "RFC 4271 9.4", [](Of c) -> std::uint64_t { return c.route.peer != kSelf; },
     [](Of, Of) -> std::string { return "a router's own route wins over learned ones"; }},
    {"local_pref", "RFC 4271 9.1.2", [](Of c) -> std::uint64_t { return ~c.local_pref; },
     [](Of a, Of b) { return concat("local preference ", a.local_pref, " < ", b.local_pref); }},
    {"as_path_length", "RFC 4271 9.1.2.2 a", lowest<&Candidate::path_length>,
     [](Of a, Of b) { return concat("AS path length ", a.path_length, " > ", b.path_length); }},
    {"origin", "RFC 4271 9.1.2.2 b", lowest<&Candidate::origin>,
     [](Of a, Of b) {
       return concat("origin ", to_string(a.origin), " ranks below ", to_string(b.origin));
     }},
    {"med", "RFC 4271 9.1.2.2 c", lowest<&Candidate::med>,
     [](Of a, Of b) { return concat("MED ", a.med, " > ", b.med, " from AS", a.neighbor_as); },
     true},
    {"external", "RFC 4271 9.1.2.2 d", lowest<&Candidate::internal>,
     [](Of, Of) -> std::string { return "an external route wins over an internal one"; }},
    {"igp_cost", "RFC 4271 9.1.2.2 e", lowest<&Candidate::igp_cost>,
     [](Of a, Of b) { return concat("IGP cost ", a.igp_cost, " > ", b.igp_cost); }},
    {"router_id", "RFC 4271 9.1.2.2 f", lowest<&Candidate::identifier>,
     [](Of a, Of b) { return concat("router id ", a.identifier, " > ", b.identifier); }},
    {"cluster_list_length", "RFC 4456 9", lowest<&Candidate::cluster_list_length>,
     [](Of a, Of b) {
       return concat("cluster list length ", a.cluster_list_length, " > ", b.cluster_list_length);
     }},
    {"peer_address", "RFC 4271 9.1.2.2 g", lowest<&Candidate::peer_address>,
     [](Of a, Of b) { return concat("peer address ", a.peer_address, " > ", b.peer_address); }},
});

using Iterator = std::vector<Candidate>::iterator;

// Copies the best of one group to `kept`, which is not after the group, and returns the new end.
Iterator keep_lowest(const DecisionStep& step, Iterator first, Iterator last, Iterator kept,
                     const LossListener& on_loss) {
  const Candidate winner = *std::ranges::min_element(first, last, {}, step.rank);
  const std::uint64_t best_rank = step.rank(winner);
  for (; first != last; ++first) {
    if (step.rank(*first) == best_rank) {
      *kept++ = *first;
    } else if (on_loss) {
      on_loss(step, *first, winner);
    }
  }
  return kept;
}

}  // namespace

std::span<const DecisionStep> decision_steps() { return kSteps; }

void keep_best(std::vector<Candidate>& candidates, const LossListener& on_loss) {
  for (const DecisionStep& step : kSteps) {
    if (candidates.size() <= 1) return;
    if (step.within_neighbor_as) {
      std::ranges::sort(candidates, {},
                        [](Of c) { return std::tuple(c.neighbor_as, c.med_scope, c.route.peer); });
    }
    auto kept = candidates.begin();
    for (auto first = candidates.begin(); first != candidates.end();) {
      const auto other_group = [&](Of c) {
        return c.neighbor_as != first->neighbor_as || c.med_scope != first->med_scope;
      };
      const auto last = step.within_neighbor_as ? std::find_if(first, candidates.end(), other_group)
                                                : candidates.end();
      kept = keep_lowest(step, first, last, kept, on_loss);
      first = last;
    }
    candidates.erase(kept, candidates.end());
  }
}

}  // namespace reconverge::bgp

// Two networks side by side, with their routers matched by name, and why their routes differ.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "scenarios/output/routes.hpp"

namespace reconverge::scenarios {

class Comparison {
 public:
  /// A router on both sides. One of its ids can be kNone.
  using Pair = std::array<sim::RouterId, 2>;

  Comparison(const sim::World& before, const sim::World& after);

  const sim::World& world(std::size_t side) const { return *worlds_.at(side); }
  /// In the order of the first network, and then of the second.
  const std::vector<Pair>& routers() const { return routers_; }
  std::size_t index_of(std::size_t side, sim::RouterId router) const {
    return indexes_.at(side)[router];
  }
  const std::string& name(std::size_t router) const;

  std::optional<RouteRow> best(std::size_t side, std::size_t router, Prefix prefix) const;
  bool differs(std::size_t router, Prefix prefix) const;

  /// For a best route that differs: the change that it goes back to, at this router or upstream.
  const std::string& cause(std::size_t router, Prefix prefix);
  /// The step of the decision process that now rules out the old route, or that ruled out the new.
  std::string step(std::size_t router, Prefix prefix) const;

 private:
  struct Lead {
    std::string cause;
    std::optional<std::size_t> upstream;
  };

  Lead lead_at(std::size_t router, Prefix prefix) const;
  std::optional<Lead> lead_from(std::size_t router, std::size_t neighbor, Prefix prefix) const;
  std::string origin_change(std::size_t router, Prefix prefix) const;
  sim::EndId end_between(std::size_t side, std::size_t router, std::size_t neighbor,
                         Prefix prefix) const;

  std::array<const sim::World*, 2> worlds_;
  std::vector<Pair> routers_;
  std::array<IdVector<sim::RouterId, std::size_t>, 2> indexes_;
  std::map<std::pair<Prefix, std::size_t>, std::string> causes_;
};

}  // namespace reconverge::scenarios

#include "scenarios/analysis/branches.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/strong_components.hpp>

namespace reconverge::scenarios {
namespace {

using sim::Fate;
using sim::RouterId;

std::vector<std::size_t> components_of(const Branches& branches) {
  boost::adjacency_list<boost::vecS, boost::vecS> graph(branches.size());
  for (const RouterId router : branches.ids()) {
    for (const sim::Hop& hop : branches[router]) {
      if (hop.fate == Fate::kForwarded) boost::add_edge(raw(router), raw(hop.next), graph);
    }
  }
  std::vector<std::size_t> components(branches.size());
  boost::strong_components(graph, components.data());
  return components;
}

void add_loops(const Branches& branches, Survey& found) {
  const std::vector<std::size_t> components = components_of(branches);
  std::vector<bool> placed(branches.size());
  for (const RouterId first : branches.ids()) {
    if (placed[raw(first)]) continue;
    placed[raw(first)] = true;
    std::vector loop{first};
    for (std::size_t i = 0; i < loop.size(); ++i) {
      for (const sim::Hop& hop : branches[loop[i]]) {
        if (hop.fate != Fate::kForwarded || placed[raw(hop.next)] ||
            components[raw(hop.next)] != components[raw(first)])
          continue;
        placed[raw(hop.next)] = true;
        loop.push_back(hop.next);
      }
    }
    if (loop.size() == 1) continue;
    found.cut_off.insert(loop.begin(), loop.end());
    found.faults.emplace(Fate::kLoop, std::move(loop));
  }
}

}  // namespace

Survey survey(const Branches& branches) {
  Survey found;
  IdVector<RouterId, std::vector<RouterId>> feeders(branches.size());
  for (const RouterId router : branches.ids()) {
    for (const sim::Hop& hop : branches[router]) {
      if (hop.fate == Fate::kForwarded) feeders[hop.next].push_back(router);
    }
  }
  for (const RouterId router : branches.ids()) {
    const bool is_fed = !feeders[router].empty();
    for (const sim::Hop& hop : branches[router]) {
      if (hop.fate != Fate::kDropped && hop.fate != Fate::kNoRoute) continue;
      found.cut_off.insert(router);
      if (hop.fate == Fate::kDropped || is_fed) found.faults.emplace(hop.fate, std::vector{router});
    }
  }
  add_loops(branches, found);
  for (std::vector pending(found.cut_off.begin(), found.cut_off.end()); !pending.empty();) {
    const RouterId router = pending.back();
    pending.pop_back();
    for (const RouterId feeder : feeders[router]) {
      if (found.cut_off.insert(feeder).second) pending.push_back(feeder);
    }
  }
  return found;
}

}  // namespace reconverge::scenarios

// The part of ForwardingWatch for a network with multipath: it surveys each changed plane anew.
#include "scenarios/analysis/forwarding_watch.hpp"

namespace reconverge::scenarios {

using sim::RouterId;
using sim::World;

void ForwardingWatch::apply_changes_with_branches(const World& world) {
  std::set<bgp::PrefixId> touched;
  for (const auto& [prefix, router] : changed_) {
    Plane& plane = planes_[prefix];
    plane.nodes[router].changed = false;
    plane.branches.resize(world.routers.size(), {sim::Hop{}});
    if (plane.is_covered()) {
      plane.branches[router] = {{sim::Fate::kDelivered}};
    } else if (world.routers[router].health == sim::Health::kUp) {
      plane.branches[router] = sim::branches_for(world, router, plane.prefix);
    } else {
      plane.branches[router] = {{}};
    }
    touched.insert(prefix);
  }
  changed_.clear();
  for (const bgp::PrefixId prefix : touched)
    record(prefix, survey(planes_[prefix].branches), world.now);
}

void ForwardingWatch::record(bgp::PrefixId prefix, const Survey& found, Duration now) {
  Plane& plane = planes_[prefix];
  std::erase_if(plane.open_faults, [&](const auto& open) {
    if (found.faults.contains(open.first)) return false;
    anomalies_[open.second].end = now;
    return true;
  });
  for (const Survey::Fault& fault : found.faults) {
    if (!plane.open_faults.try_emplace(fault, anomalies_.size()).second) continue;
    anomalies_.push_back({plane.prefix, fault.first, fault.second, now});
  }
  for (const RouterId router : plane.broken_since.ids()) {
    Duration& since = plane.broken_since[router];
    const bool arrives = !found.cut_off.contains(router);
    if (arrives == (since == sim::kNever)) continue;
    if (arrives && since != now) ended_outages_.push_back({prefix, router, since, now});
    since = arrives ? sim::kNever : now;
  }
}

}  // namespace reconverge::scenarios

#include "sim/forwarding.hpp"

#include <array>
#include <set>

#include "sim/links.hpp"

namespace reconverge::sim {
namespace {

constexpr std::uint8_t kHostLength = 32;

Hop cross(const World& world, RouterId from, LinkId link) {
  if (link == kNone<LinkId>) return {Fate::kNoRoute};
  if (!carries(world, link)) return {Fate::kDropped};
  return {Fate::kForwarded, world.plan->links[link].across_from(from)};
}

std::optional<Hop> follow_igp(const World& world, RouterId router, Ipv4Address address) {
  const RouterPlan& plan = world.plan->routers[router];
  if (address == plan.speaker.identifier) return Hop{Fate::kDelivered};
  if (plan.domain == kNone<DomainId>) return std::nullopt;
  const Igp& igp = world.igps[plan.domain];
  const std::optional<IgpTarget> target = igp.locate(address);
  if (!target) return std::nullopt;
  return cross(world, router,
               target->router == router ? target->link : igp.next_link(router, target->router));
}

Hop next_hop(const World& world, RouterId router, Prefix destination) {
  if (world.routers[router].health != Health::kUp) return {Fate::kDropped};
  if (destination.length == kHostLength) {
    // A loopback is a host route of the IGP, and so the longest match that there can be.
    const RouterPlan& plan = world.plan->routers[router];
    const auto target = plan.domain == kNone<DomainId>
                            ? std::nullopt
                            : world.igps[plan.domain].locate(destination.address);
    if (!target || target->link == kNone<LinkId>) {
      if (const auto hop = follow_igp(world, router, destination.address)) return *hop;
    }
  }
  return follow_route(world, router, longest_match(world, router, destination));
}

}  // namespace

std::string_view to_string(Fate fate) {
  constexpr std::array<std::string_view, 5> kNames{"forwarded", "delivered", "no_route", "dropped",
                                                   "loop"};
  return kNames.at(raw(fate));
}

std::optional<std::uint64_t> igp_cost(const World& world, RouterId router, Ipv4Address address) {
  const DomainId domain = world.plan->routers[router].domain;
  if (domain == kNone<DomainId>) return std::nullopt;
  const Igp& igp = world.igps[domain];
  const std::optional<IgpTarget> target = igp.locate(address);
  return target ? igp.distance(router, target->router) : std::nullopt;
}

Hop follow_route(const World& world, RouterId router, bgp::Route route) {
  if (!route.exists()) return {Fate::kNoRoute};
  if (route.peer == bgp::kSelf) return {Fate::kDelivered};
  const LinkId link = world.plan->ends[world.plan->routers[router].end_of(route.peer)].link;
  if (link != kNone<LinkId>) return cross(world, router, link);
  return follow_igp(world, router, world.view(router).next_hop(route)).value_or(Hop{});
}

bgp::Route longest_match(const World& world, RouterId router, Prefix destination) {
  for (unsigned length = destination.length + 1U; length-- > 0;) {
    const bgp::PrefixId prefix =
        world.tables.prefixes.find(Prefix::around(destination.address, length));
    const bgp::Route best = world.routers[router].speaker.destination(prefix).best;
    if (best.exists()) return best;
  }
  return {};
}

Traceroute traceroute(const World& world, RouterId from, Prefix destination) {
  Traceroute trace{{from}, Fate::kLoop};
  for (std::set<RouterId> seen; seen.insert(trace.routers.back()).second;) {
    const Hop hop = next_hop(world, trace.routers.back(), destination);
    if (hop.fate != Fate::kForwarded) {
      trace.fate = hop.fate;
      break;
    }
    trace.routers.push_back(hop.next);
  }
  return trace;
}

}  // namespace reconverge::sim

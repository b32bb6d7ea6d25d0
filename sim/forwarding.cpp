#include "sim/forwarding.hpp"

#include <array>
#include <set>

#include "bgp/rib/next_hops.hpp"
#include "sim/links.hpp"

namespace reconverge::sim {
namespace {

constexpr std::uint8_t kHostLength = 32;

// A route that does not come from BGP.
struct LocalRoute {
  Hop hop;
  bgp::Reach reach;
};

Hop cross(const World& world, RouterId from, LinkId link) {
  if (link == kNone<LinkId>) return {Fate::kNoRoute};
  if (!carries(world, link)) return {Fate::kDropped};
  return {Fate::kForwarded, world.plan->links[link].across_from(from), link};
}

std::optional<LocalRoute> igp_route(const World& world, RouterId router, Ipv4Address address,
                                    bool loopbacks_only) {
  const RouterPlan& plan = world.plan->routers[router];
  if (address == plan.speaker.identifier) return LocalRoute{{Fate::kDelivered}, {}};
  if (plan.domain == kNone<DomainId>) return std::nullopt;
  const Igp& igp = world.igps[plan.domain];
  const std::optional<IgpTarget> target = igp.locate(router, address);
  if (!target || (loopbacks_only && target->link != kNone<LinkId>)) return std::nullopt;
  const LinkId link =
      target->router == router ? target->link : igp.next_link(router, target->router);
  return LocalRoute{cross(world, router, link), {*igp.distance(router, target->router)}};
}

// Over the first link that seems to be up, and whose far side is wanted.
template <class Wanted>
std::optional<LocalRoute> connected_route(const World& world, RouterId router,
                                          const Wanted& wanted) {
  for (const LinkId id : world.plan->routers[router].links) {
    const LinkPlan& link = world.plan->links[id];
    const std::size_t far = 1 - link.side_of(router);
    if (wanted(link.routers.at(far), link.addresses.at(far)) && seems_up(world, id)) {
      return LocalRoute{cross(world, router, id), {}};
    }
  }
  return std::nullopt;
}

std::optional<LocalRoute> host_route(const World& world, RouterId router, Ipv4Address address) {
  if (const auto route = igp_route(world, router, address, false)) return route;
  return connected_route(world, router, [&](RouterId, Ipv4Address far) { return far == address; });
}

// The longest match among the static routes that `resolve` finds usable.
template <class Resolve>
std::optional<LocalRoute> first_static(const World& world, RouterId router, Prefix destination,
                                       const Resolve& resolve) {
  for (const StaticRoute& route : world.plan->routers[router].static_routes) {
    if (!route.prefix.contains(destination)) continue;
    if (std::optional<LocalRoute> usable = resolve(route)) {
      usable->reach.prefix_length = route.prefix.length;
      return usable;
    }
  }
  return std::nullopt;
}

std::optional<LocalRoute> static_route(const World& world, RouterId router, Prefix destination) {
  const auto direct = [&](const StaticRoute& route) -> std::optional<LocalRoute> {
    if (route.next_hop) return std::nullopt;
    if (route.via == kNone<RouterId>) return LocalRoute{};
    return connected_route(world, router,
                           [&](RouterId far, Ipv4Address) { return far == route.via; });
  };
  // One with a next hop rests on a route without, and so never on itself.
  return first_static(world, router, destination, [&](const StaticRoute& route) {
    if (!route.next_hop) return direct(route);
    const auto by_host = host_route(world, router, *route.next_hop);
    return by_host ? by_host : first_static(world, router, {*route.next_hop, kHostLength}, direct);
  });
}

std::optional<LocalRoute> local_route(const World& world, RouterId router, Ipv4Address address) {
  const auto by_host = host_route(world, router, address);
  return by_host ? by_host : static_route(world, router, {address, kHostLength});
}

std::optional<bgp::Reach> reach_of(const std::optional<LocalRoute>& route) {
  return route ? std::optional(route->reach) : std::nullopt;
}

}  // namespace

std::string_view to_string(Fate fate) {
  constexpr std::array<std::string_view, 5> kNames{"forwarded", "delivered", "no_route", "dropped",
                                                   "loop"};
  return kNames.at(raw(fate));
}

std::optional<bgp::Reach> reach(const World& world, RouterId router, Ipv4Address address) {
  for (const EndId end : world.outside.ends) {
    if (world.ends[end].router == router && world.peer(end).config.address == address) {
      return bgp::Reach{};
    }
  }
  if (const auto route = igp_route(world, router, address, false)) return route->reach;
  for (const LinkId id : world.plan->routers[router].links) {
    const LinkPlan& link = world.plan->links[id];
    if (link.addresses.at(link.side_of(router)) == address) return bgp::Reach{.is_own = true};
  }
  return reach_of(local_route(world, router, address));
}

Hop follow_route(const World& world, RouterId router, bgp::Route route) {
  const bgp::View view = world.view(router);
  for (int depth = 0; depth < bgp::kDeepestRecursion && route.exists(); ++depth) {
    if (route.peer == bgp::kSelf) {
      // What no contributor of an aggregate covers is discarded.
      return {view.is_own_aggregate(route) ? Fate::kNoRoute : Fate::kDelivered};
    }
    const EndId end = world.plan->routers[router].end_of(route.peer);
    if (world.ends[end].handed_over) return {Fate::kDelivered};
    if (!bgp::needs_resolving(view, route)) return cross(world, router, world.plan->ends[end].link);
    const std::optional<LocalRoute> local = local_route(world, router, view.next_hop(route));
    const bgp::PrefixId covering = covering_prefix(view, view.next_hop(route), reach_of(local));
    if (covering == kNone<bgp::PrefixId>) return local ? local->hop : Hop{};
    route = view.self.destinations[covering].best;
  }
  return {Fate::kNoRoute};
}

Hop route_packet(const World& world, RouterId router, Prefix destination) {
  // A loopback is a host route of the IGP, and so the longest match that there can be.
  if (destination.length == kHostLength) {
    if (const auto route = igp_route(world, router, destination.address, true)) return route->hop;
  }
  const std::optional<LocalRoute> fixed = static_route(world, router, destination);
  for (int length = destination.length; length >= 0; --length) {
    const Prefix around = Prefix::around(destination.address, static_cast<unsigned>(length));
    const bgp::Route best =
        world.routers[router].speaker.destination(world.tables.prefixes.find(around)).best;
    if (fixed && fixed->reach.prefix_length == length) return fixed->hop;
    if (best.exists()) return follow_route(world, router, best);
  }
  return {Fate::kNoRoute};
}

Traceroute traceroute(const World& world, RouterId from, Prefix destination) {
  Traceroute trace{{from}, Fate::kLoop};
  for (std::set<RouterId> seen; seen.insert(trace.routers.back()).second;) {
    const RouterId at = trace.routers.back();
    const Hop hop = world.routers[at].health == Health::kUp ? route_packet(world, at, destination)
                                                            : Hop{Fate::kDropped};
    if (hop.fate != Fate::kForwarded) {
      trace.fate = hop.fate;
      break;
    }
    trace.routers.push_back(hop.next);
  }
  return trace;
}

}  // namespace reconverge::sim

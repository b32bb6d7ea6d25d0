#include "scenarios/input/read_routing.hpp"

#include <algorithm>
#include <set>

#include "scenarios/input/read_policy.hpp"

namespace reconverge::scenarios {
namespace {

using topologies::Network;
using topologies::RouterIndex;
using Pair = std::pair<RouterIndex, RouterIndex>;

constexpr std::size_t kMostRoutersOnLan = 2000;

RouterIndex read_router(const Field& field, const Network& network) {
  return field.parsed([&](const std::string& name) { return network.index_of(name); });
}

Pair read_pair(const Field& field, const Network& network) {
  const auto [first, second] = field.pair();
  const Pair pair{read_router(first, network), read_router(second, network)};
  if (pair.first == pair.second) field.fail("a session needs two different routers");
  return pair;
}

std::vector<Ipv4Address> read_lan_addresses(const Field& lan, Prefix subnet, std::size_t count) {
  std::vector<Ipv4Address> addresses;
  if (const auto given = lan.find("addresses")) {
    for (const Field& item : given->items()) {
      addresses.push_back(read_host_address(item));
      if (!subnet.contains(Prefix::host(addresses.back()))) item.fail("it is not in ", subnet);
    }
    if (addresses.size() != count) given->fail("it needs one for each of the ", count, " routers");
    return addresses;
  }
  if (count + 2 > std::uint64_t{1} << (32U - subnet.length)) {
    lan.at("subnet").fail("it has no room for ", count, " routers");
  }
  for (std::size_t host = 1; host <= count; ++host) {
    addresses.push_back(make_id<Ipv4Address>(raw(subnet.ipv4()) + host));
  }
  return addresses;
}

std::optional<std::set<Pair>> read_lan_sessions(const Field& lan, const Network& network,
                                                const std::vector<RouterIndex>& members) {
  const auto list = lan.find("sessions");
  if (!list) return std::nullopt;
  std::set<Pair> pairs;
  for (const Field& item : list->items()) {
    const auto [a, b] = read_pair(item, network);
    if (std::ranges::count(members, a) == 0 || std::ranges::count(members, b) == 0) {
      item.fail("both routers must be on this LAN");
    }
    if (network.routers()[a].asn == network.routers()[b].asn) {
      item.fail("these are in one AS, whose sessions \"ibgp\" sets");
    }
    pairs.insert(std::minmax(a, b));
  }
  return pairs;
}

// It becomes a link between each two of its routers, on all of which a router has one address.
void read_lan(const Field& lan, Network& network) {
  lan.allow({"subnet", "routers", "addresses", "sessions"});
  const Prefix subnet = lan.at("subnet").parsed(parse_prefix);
  if (subnet.family != Family::kIpv4 || !is_host_address(subnet.ipv4()) || subnet.length < 8 ||
      subnet.length == 32) {
    lan.at("subnet").fail_expecting("an IPv4 unicast prefix from /8 to /31");
  }
  std::vector<RouterIndex> members;
  for (const Field& name : lan.at("routers").items()) {
    members.push_back(read_router(name, network));
    if (std::ranges::count(members, members.back()) > 1) name.fail("it is listed twice");
  }
  if (members.size() < 2 || members.size() > kMostRoutersOnLan) {
    lan.at("routers").fail("a LAN has from 2 to ", kMostRoutersOnLan, " routers");
  }
  const std::vector<Ipv4Address> addresses = read_lan_addresses(lan, subnet, members.size());
  const auto sessions = read_lan_sessions(lan, network, members);
  for (std::size_t i = 0; i < members.size(); ++i) {
    for (std::size_t j = i + 1; j < members.size(); ++j) {
      const bool internal = network[members[i]].asn == network[members[j]].asn;
      network.add_link({.between = {members[i], members[j]},
                        .addresses = std::array{addresses[i], addresses[j]},
                        .subnet_length = subnet.length,
                        .session = internal || !sessions ||
                                   sessions->contains(std::minmax(members[i], members[j]))});
    }
  }
}

}  // namespace

Ipv4Address read_host_address(const Field& field) {
  const Ipv4Address address = field.parsed(parse_address);
  if (!is_host_address(address)) field.fail(address, " is not an address that a router can have");
  return address;
}

Ipv4Address read_next_hop_address(const Field& field) {
  const std::optional<Ipv4Address> address = interface_at(field.parsed(parse_host));
  if (!address || !is_host_address(*address)) {
    field.fail(quote(field.text()), " is not an address that a router can have",
               address ? "" : "; beside a.b.c.d, it has fd00::a.b.c.d");
  }
  return *address;
}

void read_aggregates(const Field& list, topologies::Router& router) {
  for (const Field& item : list.one_or_more()) {
    const Field prefix = item.is_object() ? item.at("prefix") : item;
    bgp::AggregateConfig aggregate{.prefix = prefix.parsed(parse_prefix)};
    if (aggregate.prefix.is_host())
      prefix.fail("no route is more specific than a /", aggregate.prefix.width());
    if (item.is_object()) {
      item.allow({"prefix", "as_set", "keep_order", "summary_only", "matching_med_only", "set"});
      const auto take = [&](std::string_view key, bool& value) {
        if (const auto field = item.find(key)) value = field->boolean();
      };
      take("as_set", aggregate.as_set);
      take("keep_order", aggregate.keep_order);
      take("summary_only", aggregate.summary_only);
      take("matching_med_only", aggregate.matching_med_only);
      if (const auto set = item.find("set")) aggregate.set = read_own_attributes(*set);
      if (aggregate.keep_order && !aggregate.as_set) item.fail("\"keep_order\" needs \"as_set\"");
    }
    router.aggregates[aggregate.prefix] = aggregate;
  }
}

void read_static_routes(const Field& list, topologies::Router& router) {
  for (const Field& item : list.one_or_more()) {
    item.allow({"prefix", "via", "next_hop", "discard"});
    topologies::StaticRoute route{.prefix = item.at("prefix").parsed(parse_prefix)};
    if (const auto via = item.find("via")) route.via = via->text();
    if (const auto next_hop = item.find("next_hop"))
      route.next_hop = read_next_hop_address(*next_hop);
    const bool discards = item.find("discard") && item.at("discard").boolean();
    if (std::ranges::count(std::array{route.via.has_value(), route.next_hop.has_value(), discards},
                           true) != 1) {
      item.fail("it needs one of \"via\", \"next_hop\" and \"discard\"");
    }
    router.static_routes.push_back(std::move(route));
  }
}

void read_lans(const Field& list, Network& network) {
  for (const Field& lan : list.items()) read_lan(lan, network);
}

void read_multihop_sessions(const Field& list, Network& network) {
  for (const Field& item : list.items()) {
    item.allow({"between", "relationship"});
    const auto [a, b] = read_pair(item.at("between"), network);
    if (network.multihop_sessions.contains({a, b}) || network.multihop_sessions.contains({b, a})) {
      item.fail("these two loopbacks already have a session");
    }
    const auto name = item.find("relationship");
    network.multihop_sessions[{a, b}] =
        static_cast<bgp::Relationship>(name ? name->choice(topologies::kRelationshipNames) : 0);
  }
}

}  // namespace reconverge::scenarios

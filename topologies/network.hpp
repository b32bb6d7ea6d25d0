// The description of a network, which files, generators and Python all build.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "bgp/recording.hpp"
#include "bgp/support/hash_index.hpp"
#include "topologies/configured.hpp"

namespace reconverge::topologies {

/// Routers and links in the order in which they were added.
enum class RouterIndex : std::uint32_t {};
enum class LinkIndex : std::uint32_t {};

// Far beyond the Internet, and still within a large machine's memory.
inline constexpr std::size_t kMostRouters = 2'000'000;
inline constexpr std::size_t kMostLinks = 25'000'000;
inline constexpr std::size_t kLongestName = 1000;

struct Location {
  double latitude = 0;
  double longitude = 0;
};

/// With neither a neighbour nor a next hop, it discards.
struct StaticRoute {
  Prefix prefix;
  std::optional<std::string> via;
  std::optional<Ipv4Address> next_hop;
};

struct OwnRoute {
  bgp::AttributeChanges set;
  bgp::AsPath path;  // Behind the router.
};

struct Router {
  std::string name;
  Asn asn{};
  std::optional<Ipv4Address> router_id;
  std::optional<Ipv4Address> cluster_id;
  std::optional<Location> location;
  std::map<Prefix, OwnRoute> originate;
  std::map<Prefix, bgp::AggregateConfig> aggregates;
  std::vector<StaticRoute> static_routes;
  std::shared_ptr<const Settings> settings;  // Null for most routers of a large graph.
  std::map<std::string, Settings, std::less<>> neighbors;
  bool is_feed = false;  // It has no internal sessions, even with another feed of its AS.
};

struct Link {
  std::array<RouterIndex, 2> between{};
  /// What the second router is to the first.
  bgp::Relationship relationship = bgp::Relationship::kUnspecified;
  std::optional<std::uint32_t> igp_cost;
  std::optional<DurationRange> delay;
  std::optional<std::array<Ipv4Address, 2>> addresses;
  std::uint64_t bits_per_second = 0;  // Zero means no limit.
  double loss = 0;
  std::uint8_t subnet_length = 32;  // Less if it is part of a LAN.
  bool session = true;              // If it joins two ASes.
};

/// The written names of Link::relationship, in the order of its values.
inline constexpr std::array<std::string_view, 5> kRelationshipNames{
    "none", "provider_to_customer", "peer_to_peer", "customer_to_provider", "sibling_to_sibling"};

enum class InternalSessions : std::uint8_t { kFullMesh, kListed };

struct AutonomousSystem {
  InternalSessions ibgp = InternalSessions::kFullMesh;
  Duration igp_delay{};
  Asn confederation{};  // That it is a member of, if any.
  Settings settings;
};

struct Feed {
  std::shared_ptr<const bgp::Recording> recording;
  std::vector<std::string> routers;  // For each of its peers, unless that has no routes.
  Duration start = std::chrono::seconds(1);
};

/// Its functions throw InputError.
class Network {
 public:
  RouterIndex add_router(std::string name, Asn asn);
  LinkIndex add_link(const Link& link);

  RouterIndex find(std::string_view name) const;
  /// Like find, but an unknown name is an error.
  RouterIndex index_of(std::string_view name) const;
  std::vector<LinkIndex> links_between(RouterIndex a, RouterIndex b) const;
  bool has_links(RouterIndex router) const { return !links_of_[router].empty(); }

  /// Names, and the routers that a link joins, must stay as they are.
  Router& operator[](RouterIndex index) { return routers_[index]; }
  Link& operator[](LinkIndex index) { return links_[index]; }
  const IdVector<RouterIndex, Router>& routers() const { return routers_; }
  const IdVector<LinkIndex, Link>& links() const { return links_; }

  /// The number under which the world knows an AS: its own, or its confederation's.
  Asn outer_asn(Asn asn) const {
    const auto found = ases.find(asn);
    return found == ases.end() || found->second.confederation == Asn{}
               ? asn
               : found->second.confederation;
  }

  Settings defaults;
  std::map<Asn, AutonomousSystem> ases;
  bgp::PolicyLibrary policies;
  std::shared_ptr<const bgp::Roas> roas = std::make_shared<bgp::Roas>();
  std::shared_ptr<const bgp::Aspas> aspas = std::make_shared<bgp::Aspas>();
  bgp::Adoption adoption;
  /// External sessions between loopbacks, with what the second router is to the first.
  std::map<std::pair<RouterIndex, RouterIndex>, bgp::Relationship> multihop_sessions;
  std::vector<Feed> feeds;
  std::shared_ptr<const Configured> configured;
  /// What an importer left out or changed.
  std::vector<std::string> warnings;

 private:
  IdVector<RouterIndex, Router> routers_;
  IdVector<LinkIndex, Link> links_;
  IdVector<RouterIndex, std::vector<LinkIndex>> links_of_;
  HashIndex<RouterIndex> by_name_;
};

/// The router of an AS-level graph: "AS3356".
std::string router_name(Asn asn);

struct NetworkSummary {
  std::size_t routers = 0;
  std::size_t links = 0;
  std::size_t ases = 0;
  std::size_t external_links = 0;
  std::size_t components = 0;
  std::size_t largest_degree = 0;
  std::array<std::size_t, kRelationshipNames.size()> relationships{};
};

NetworkSummary summarize(const Network& network);

}  // namespace reconverge::topologies

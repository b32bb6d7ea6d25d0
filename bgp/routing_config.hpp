// What a real router's configuration says about the routes that BGP rests on.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "bgp/policy/policy.hpp"

namespace reconverge::bgp {

/// The IGPs come first.
enum class Protocol : std::uint8_t {
  kOspf,
  kOspf6,
  kIsis,
  kRip,
  kRipng,
  kConnected,
  kStatic,
  kBgp
};

inline constexpr std::size_t kIgps = 5;
inline constexpr std::array<std::string_view, 8> kProtocolNames{
    "ospf", "ospf6", "isis", "rip", "ripng", "connected", "static", "bgp"};

/// Links are given by their place in a network, and after its layout by their place in the plan.
struct RoutingConfig {
  struct Neighbor {
    std::uint32_t link = 0;
    std::vector<Prefix> addresses;
  };
  struct Interface {
    std::vector<Prefix> addresses;
    std::vector<Prefix> subnets;
    std::vector<Neighbor> neighbors;  // It is up if it has none, or a link to one is.
    bool is_made_up = false;          // So it is never redistributed.
  };
  struct Adjacency {
    Protocol protocol{};
    std::uint32_t link = 0;
    std::uint32_t cost = 1;
  };
  /// A prefix that an IGP announces, as long as its interface is up.
  struct Stub {
    Protocol protocol{};
    Prefix prefix;
    std::optional<std::size_t> interface;
    std::uint32_t cost = 0;
  };
  /// With neither a next hop nor an interface, it discards.
  struct Static {
    Prefix prefix;
    std::optional<Prefix> next_hop;
    std::optional<std::size_t> interface;
    std::uint8_t distance = 1;
  };
  struct Redistribution {
    Protocol from{};
    Protocol to{};
    std::shared_ptr<const Policy> policy;
    std::optional<std::uint32_t> metric;
    bool ignores_distance = false;  // OSPF's type 2.
    bool takes_all = true;          // Or else no external OSPF route, and no internal BGP route.
    std::string place;
  };
  struct Network {
    Prefix prefix;
    bool needs_route = true;
    std::shared_ptr<const Policy> policy;
    std::string place;
  };

  std::vector<Interface> interfaces;
  std::vector<Adjacency> adjacencies;
  std::vector<Stub> stubs;
  std::vector<Static> statics;
  std::vector<Redistribution> redistributions;
  std::vector<Network> networks;
  /// Administrative distances. That of kBgp is for external routes.
  std::array<std::uint8_t, kProtocolNames.size()> distances{110, 110, 115, 120, 120, 0, 1, 20};
  std::uint8_t internal_distance = 200;
  bool resolves_via_default = false;
  bool is_outside = false;  // A host, or a peer whose configuration is not known.
};

}  // namespace reconverge::bgp

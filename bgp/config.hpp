// What an operator sets on a speaker and on its sessions.
#pragma once

#include <compare>
#include <cstdint>

#include "bgp/policy/policy.hpp"
#include "bgp/policy/relationship.hpp"
#include "bgp/types.hpp"
#include "bgp/versions.hpp"

namespace reconverge::bgp {

enum class PolicyId : std::uint32_t {};
enum class ConfigId : std::uint32_t {};

/// The range of the factor on a timer (RFC 4271 section 10), in millionths.
struct Jitter {
  static constexpr std::uint32_t kOne = 1'000'000;

  std::uint32_t low = 750'000;
  std::uint32_t high = kOne;

  auto operator<=>(const Jitter&) const = default;
};

enum class MraiMode : std::uint8_t { kPerPeer, kPerPrefix };

/// The settings that many sessions have in common. Equal ones are stored once.
struct SessionConfig {
  Duration hold_time = std::chrono::seconds(90);
  Duration connect_retry = std::chrono::seconds(120);
  Duration idle_hold_time = std::chrono::seconds(5);
  Duration mrai = std::chrono::seconds(30);
  Duration min_origination_interval = std::chrono::seconds(15);
  Jitter jitter;
  PolicyId import_policy = kNone<PolicyId>;
  PolicyId export_policy = kNone<PolicyId>;
  MraiMode mrai_mode = MraiMode::kPerPeer;
  Relationship relationship = Relationship::kUnspecified;
  bool internal = false;
  bool mrai_withdrawals = true;
  bool sender_loop_check = false;
  bool next_hop_self = true;
  bool route_reflector_client = false;
  bool four_octet_asn = true;
  bool enforce_first_as = false;
  std::uint32_t max_prefixes = UINT32_MAX;
  VersionSet versions;

  // 5.1.3
  std::uint8_t subnet_length = 32;  // Less on a shared LAN.
  bool multihop = false;
  bool third_party_next_hop = true;
  bool next_hop_unchanged = false;

  // The optional session attributes of 8.1.1, with `idle_hold_time` above.
  Duration delay_open{};
  bool passive = false;
  bool configured = true;
  bool accept_unconfigured_peers = false;
  bool allow_automatic_start = true;
  bool allow_automatic_stop = true;
  bool damp_peer_oscillations = false;
  bool track_tcp_state = false;
  bool send_notification_without_open = false;
  bool collision_detect_established = false;

  bool only_listens() const { return passive || !configured; }
  bool refuses_peer() const { return !configured && !accept_unconfigured_peers; }

  auto operator<=>(const SessionConfig&) const = default;
};

struct PeerConfig {
  Asn asn{};
  Ipv4Address address{};
  Ipv4Address local_address{};
  ConfigId session{};
};

struct AggregateConfig {
  Prefix prefix;
  bool as_set = false;
  bool keep_order = false;  // Appendix F.6
  bool summary_only = false;
  bool matching_med_only = true;
  AttributeChanges set;
};

struct SpeakerConfig {
  Asn asn{};
  Ipv4Address identifier{};
  Ipv4Address cluster_id{};  // RFC 4456
};

}  // namespace reconverge::bgp

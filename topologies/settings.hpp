// The settings that can be given as defaults, on a router, or on one of its neighbours.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "bgp/config.hpp"
#include "bgp/policy/policy.hpp"

namespace reconverge::topologies {

/// A policy by name, one written in place, or neither: then everything passes.
struct PolicyChoice {
  std::string name;
  std::shared_ptr<const bgp::Policy> written;
};

enum class Profile : std::uint8_t { kRfc4271, kFrr, kBird, kCisco };

struct DefaultRoutes {
  FamilySet families;
};

struct DampingChoice {
  std::optional<bgp::Damping> parameters;  // None turns it off.
};

/// What is not set is inherited.
struct Settings {
  std::optional<Duration> hold_time;
  std::optional<Duration> connect_retry;
  std::optional<Duration> idle_hold_time;
  std::optional<Duration> mrai;
  std::optional<Duration> mrai_ibgp;
  std::optional<Duration> min_origination_interval;
  std::optional<bgp::MraiMode> mrai_mode;
  std::optional<bool> mrai_withdrawals;
  std::optional<bgp::Jitter> jitter;
  std::optional<bool> sender_loop_check;
  std::optional<bool> next_hop_self;
  std::optional<bool> route_reflector_client;
  std::optional<bool> four_octet_asn;
  std::optional<PolicyChoice> import_policy;
  std::optional<PolicyChoice> export_policy;
  std::optional<DurationRange> link_delay;
  std::optional<DurationRange> processing_delay;
  std::optional<Duration> delay_open;
  std::optional<std::uint32_t> max_prefixes;
  std::optional<bgp::VersionSet> bgp_versions;
  std::optional<std::string> md5_key;
  std::optional<bool> enforce_first_as;
  std::optional<bool> third_party_next_hop;
  std::optional<bool> next_hop_unchanged;
  std::optional<bool> passive;
  std::optional<bool> configured;
  std::optional<bool> accept_unconfigured_peers;
  std::optional<bool> allow_automatic_start;
  std::optional<bool> allow_automatic_stop;
  std::optional<bool> damp_peer_oscillations;
  std::optional<bool> track_tcp_state;
  std::optional<bool> send_notification_without_open;
  std::optional<bool> collision_detect_established;
  std::optional<Profile> profile;
  std::optional<FamilySet> families;
  std::optional<bgp::AddPath> add_path;
  std::optional<DampingChoice> damping;
  std::optional<Duration> restart_time;
  std::optional<Duration> stale_time;
  std::optional<std::uint8_t> allowas_in;
  std::optional<std::uint16_t> weight;
  std::optional<std::uint8_t> multipath;
  std::optional<bool> multipath_relax;
  std::optional<bool> always_compare_med;
  std::optional<bool> missing_med_as_worst;
  std::optional<bool> deterministic_med;
  std::optional<bool> prefer_oldest_route;
  std::optional<bool> prefer_confederation_peers;
  std::optional<bool> route_refresh;
  std::optional<bool> extended_messages;
  std::optional<bool> revised_error_handling;
  std::optional<bool> graceful_restart;
  std::optional<bool> graceful_shutdown;
  std::optional<bool> honor_graceful_shutdown;
  std::optional<bool> route_server_client;
  std::optional<DefaultRoutes> default_originate;
  std::optional<bool> as_override;
  std::optional<bool> remove_private_as;
  std::optional<bool> require_policy;
  std::optional<bool> origin_validation;
  std::optional<bool> aspa_validation;
  std::optional<bool> publish_aspa;
  std::optional<bool> only_to_customer;
  std::optional<bool> strict_role;
};

/// Calls `visit` with the name and the member of each setting.
template <class Visit>
void for_each_setting(const Visit& visit) {
  visit("hold_time", &Settings::hold_time);
  visit("connect_retry", &Settings::connect_retry);
  visit("idle_hold_time", &Settings::idle_hold_time);
  visit("mrai", &Settings::mrai);
  visit("mrai_ibgp", &Settings::mrai_ibgp);
  visit("min_origination_interval", &Settings::min_origination_interval);
  visit("mrai_mode", &Settings::mrai_mode);
  visit("mrai_withdrawals", &Settings::mrai_withdrawals);
  visit("jitter", &Settings::jitter);
  visit("sender_loop_check", &Settings::sender_loop_check);
  visit("next_hop_self", &Settings::next_hop_self);
  visit("route_reflector_client", &Settings::route_reflector_client);
  visit("four_octet_asn", &Settings::four_octet_asn);
  visit("import", &Settings::import_policy);
  visit("export", &Settings::export_policy);
  visit("link_delay", &Settings::link_delay);
  visit("processing_delay", &Settings::processing_delay);
  visit("delay_open", &Settings::delay_open);
  visit("max_prefixes", &Settings::max_prefixes);
  visit("bgp_versions", &Settings::bgp_versions);
  visit("md5_key", &Settings::md5_key);
  visit("enforce_first_as", &Settings::enforce_first_as);
  visit("third_party_next_hop", &Settings::third_party_next_hop);
  visit("next_hop_unchanged", &Settings::next_hop_unchanged);
  visit("passive", &Settings::passive);
  visit("configured", &Settings::configured);
  visit("accept_unconfigured_peers", &Settings::accept_unconfigured_peers);
  visit("allow_automatic_start", &Settings::allow_automatic_start);
  visit("allow_automatic_stop", &Settings::allow_automatic_stop);
  visit("damp_peer_oscillations", &Settings::damp_peer_oscillations);
  visit("track_tcp_state", &Settings::track_tcp_state);
  visit("send_notification_without_open", &Settings::send_notification_without_open);
  visit("collision_detect_established", &Settings::collision_detect_established);
  visit("profile", &Settings::profile);
  visit("families", &Settings::families);
  visit("add_path", &Settings::add_path);
  visit("damping", &Settings::damping);
  visit("restart_time", &Settings::restart_time);
  visit("stale_time", &Settings::stale_time);
  visit("allowas_in", &Settings::allowas_in);
  visit("weight", &Settings::weight);
  visit("multipath", &Settings::multipath);
  visit("multipath_relax", &Settings::multipath_relax);
  visit("always_compare_med", &Settings::always_compare_med);
  visit("missing_med_as_worst", &Settings::missing_med_as_worst);
  visit("deterministic_med", &Settings::deterministic_med);
  visit("prefer_oldest_route", &Settings::prefer_oldest_route);
  visit("prefer_confederation_peers", &Settings::prefer_confederation_peers);
  visit("route_refresh", &Settings::route_refresh);
  visit("extended_messages", &Settings::extended_messages);
  visit("revised_error_handling", &Settings::revised_error_handling);
  visit("graceful_restart", &Settings::graceful_restart);
  visit("graceful_shutdown", &Settings::graceful_shutdown);
  visit("honor_graceful_shutdown", &Settings::honor_graceful_shutdown);
  visit("route_server_client", &Settings::route_server_client);
  visit("default_originate", &Settings::default_originate);
  visit("as_override", &Settings::as_override);
  visit("remove_private_as", &Settings::remove_private_as);
  visit("require_policy", &Settings::require_policy);
  visit("origin_validation", &Settings::origin_validation);
  visit("aspa_validation", &Settings::aspa_validation);
  visit("publish_aspa", &Settings::publish_aspa);
  visit("only_to_customer", &Settings::only_to_customer);
  visit("strict_role", &Settings::strict_role);
}

/// The nearest wins.
inline Settings inherit(Settings nearer, const Settings& outer) {
  for_each_setting([&](const char* /*name*/, auto member) {
    if (!(nearer.*member)) nearer.*member = outer.*member;
  });
  return nearer;
}

}  // namespace reconverge::topologies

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
}

/// The nearest wins.
inline Settings inherit(Settings nearer, const Settings& outer) {
  for_each_setting([&](const char* /*name*/, auto member) {
    if (!(nearer.*member)) nearer.*member = outer.*member;
  });
  return nearer;
}

}  // namespace reconverge::topologies

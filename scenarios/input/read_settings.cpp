#include "scenarios/input/read_settings.hpp"

#include <cmath>

#include "scenarios/input/read_policy.hpp"

namespace reconverge::scenarios {
namespace {

using std::chrono::seconds;
using topologies::Settings;

void read_value(const Field& field, bool& value) { value = field.boolean(); }
void read_value(const Field& field, Duration& value) { value = field.duration(); }
void read_value(const Field& field, DurationRange& value) { value = read_duration_range(field); }

void read_value(const Field& field, topologies::PolicyChoice& value) {
  value = read_policy_choice(field);
}

void read_value(const Field& field, bgp::MraiMode& value) {
  value = field.choice<bgp::MraiMode>({"per_peer", "per_prefix"});
}

void read_value(const Field& field, bgp::Jitter& value) {
  if (field.is_boolean()) {
    value = field.boolean() ? bgp::Jitter{} : bgp::Jitter{bgp::Jitter::kOne, bgp::Jitter::kOne};
    return;
  }
  if (!field.is_list()) field.fail_expecting("false, or a range such as [0.75, 1.0]");
  // Beyond 3, keepalives would come too late for the hold timer.
  const auto factor = [](const Field& bound) {
    return static_cast<std::uint32_t>(std::lround(bound.number(0, 2) * bgp::Jitter::kOne));
  };
  const auto [low, high] = field.pair();
  value = {factor(low), factor(high)};
  if (value.low > value.high) field.fail("the lower bound must come first");
  if (value.high == 0) field.fail("the upper bound must be above 0");
}

void check_timers(const Field& object, const Settings& settings) {
  // RFC 4271 4.2
  if (const auto hold = settings.hold_time;
      hold && *hold != seconds(0) &&
      (*hold < seconds(3) || *hold > seconds(UINT16_MAX) || *hold % seconds(1) != seconds(0))) {
    object.at("hold_time").fail_expecting("0, or whole seconds from 3 to 65535");
  }
  // A speaker would retry without end at one instant.
  constexpr Duration kShortestRetry = std::chrono::milliseconds(1);
  if (settings.connect_retry && *settings.connect_retry < kShortestRetry) {
    object.at("connect_retry").fail_expecting("at least 1ms");
  }
  if (settings.idle_hold_time && *settings.idle_hold_time < kShortestRetry) {
    object.at("idle_hold_time").fail_expecting("at least 1ms");
  }
}

void check_versions(const Field& versions) {
  if (versions.items().empty()) versions.fail("a speaker needs at least one version");
  for (const Field& version : versions.items()) {
    if (version.u32() != 4) version.fail("only BGP-4 can be simulated");
  }
}

}  // namespace

Settings read_settings(const Field& object, Field::Keys other_keys) {
  topologies::for_each_setting([&](const char* name, auto) { other_keys.emplace_back(name); });
  other_keys.emplace_back("bgp_versions");
  object.allow(other_keys);
  Settings settings;
  topologies::for_each_setting([&](const char* name, auto member) {
    if (const auto field = object.find(name)) read_value(*field, (settings.*member).emplace());
  });
  check_timers(object, settings);
  if (const auto versions = object.find("bgp_versions")) check_versions(*versions);
  return settings;
}

DurationRange read_duration_range(const Field& field) {
  if (!field.is_list()) return {field.duration(), field.duration()};
  const auto [least, most] = field.pair();
  if (least.duration() > most.duration()) field.fail("the lower bound must come first");
  return {least.duration(), most.duration()};
}

}  // namespace reconverge::scenarios

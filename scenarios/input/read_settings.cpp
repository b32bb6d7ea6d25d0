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

void read_value(const Field& field, std::uint32_t& limit) {
  limit = field.is_null() ? UINT32_MAX : field.u32();
}

// The key is never quoted, not even in an error.
void read_value(const Field& field, std::string& key) {
  constexpr std::size_t kLongestKey = 80;  // RFC 2385 4.5
  if (field.is_null()) return;
  if (!field.is_text() || field.text().empty() || field.text().size() > kLongestKey) {
    field.fail("expected a key of 1 to ", kLongestKey, " bytes in quotes, or null");
  }
  key = field.text();
}

void read_value(const Field& field, bgp::VersionSet& versions) {
  versions = bgp::VersionSet::none();
  for (const Field& version : field.items()) {
    versions = versions.with(static_cast<unsigned>(version.integer(1, bgp::kBgp4)));
  }
  if (versions.highest() == 0) field.fail("a speaker needs at least one version");
  if (versions.has(1) && versions.highest() != 1) {
    field.fail("BGP-1 has a header of its own and cannot be negotiated, so it must stand alone");
  }
}

template <class Number>
  requires std::is_same_v<Number, std::uint8_t> || std::is_same_v<Number, std::uint16_t>
void read_value(const Field& field, Number& value) {
  value = static_cast<Number>(field.integer(0, std::numeric_limits<Number>::max()));
}

void read_value(const Field& field, topologies::Profile& value) {
  value = field.choice<topologies::Profile>({"rfc4271", "frr", "bird", "cisco"});
}

void read_value(const Field& field, bgp::AddPath& value) {
  value = static_cast<bgp::AddPath>(field.choice(bgp::kAddPathNames));
}

void read_value(const Field& field, FamilySet& families) {
  for (const Field& name : field.one_or_more())
    families = families.with(static_cast<Family>(name.choice(kFamilyNames)));
  if (families.empty()) field.fail("a session needs at least one family");
}

void read_value(const Field& field, topologies::DefaultRoutes& value) {
  if (field.is_boolean()) {
    value.families = FamilySet{}.with(Family::kIpv4, field.boolean());
  } else {
    read_value(field, value.families);
  }
}

// RFC 7196: the vendors' defaults of table 1, and the two thresholds of section 6.
bgp::Damping read_damping_preset(const Field& name) {
  constexpr Duration kLonger = std::chrono::minutes(91);  // For a ceiling above 50,000.
  constexpr std::array<bgp::Damping, 4> kPresets{{{},
                                                  {.suppress = 3000, .readvertisement = 1000},
                                                  {.max_suppress = kLonger, .suppress = 6000},
                                                  {.max_suppress = kLonger, .suppress = 12000}}};
  return kPresets.at(
      name.choice<std::size_t>({"cisco", "juniper", "rfc7196", "rfc7196_conservative"}));
}

void read_value(const Field& field, topologies::DampingChoice& value) {
  if (field.is_boolean() && !field.boolean()) return;
  bgp::Damping& it = value.parameters.emplace();
  if (field.is_boolean()) return;
  if (!field.is_object()) {
    it = read_damping_preset(field);
    return;
  }
  field.allow({"half_life", "max_suppress", "suppress", "reuse", "withdrawal", "readvertisement",
               "attribute_change"});
  const auto take_time = [&](std::string_view key, Duration& time) {
    const auto given = field.find(key);
    if (given) time = given->duration();
    if (time < seconds(1)) given->fail_expecting("at least 1s");
  };
  const auto take = [&](std::string_view key, std::uint32_t& number, std::uint32_t least = 0) {
    if (const auto given = field.find(key)) number = given->u32(least);
  };
  take_time("half_life", it.half_life);
  take_time("max_suppress", it.max_suppress);
  take("suppress", it.suppress);
  take("reuse", it.reuse, 1);
  take("withdrawal", it.withdrawal);
  take("readvertisement", it.readvertisement);
  take("attribute_change", it.attribute_change);
  if (it.reuse > it.suppress) field.fail("\"reuse\" cannot be above \"suppress\"");
  if (it.reuse * std::exp2(to_seconds(it.max_suppress) / to_seconds(it.half_life)) <= it.suppress) {
    field.fail("no penalty could pass \"suppress\" and decay within \"max_suppress\"");
  }
}

void check_timers(const Field& object, const Settings& settings) {
  // RFC 4271 4.2
  if (const auto hold = settings.hold_time;
      hold && *hold != seconds(0) &&
      (*hold < seconds(3) || *hold > seconds(UINT16_MAX) || *hold % seconds(1) != seconds(0))) {
    object.at("hold_time").fail_expecting("0, or whole seconds from 3 to 65535");
  }
  // RFC 4724 section 3
  if (const auto time = settings.restart_time;
      time && (*time > seconds(4095) || *time % seconds(1) != seconds(0))) {
    object.at("restart_time").fail_expecting("whole seconds up to 4095");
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

}  // namespace

Settings read_settings(const Field& object, Field::Keys other_keys) {
  topologies::for_each_setting([&](const char* name, auto) { other_keys.emplace_back(name); });
  object.allow(other_keys);
  Settings settings;
  topologies::for_each_setting([&](const char* name, auto member) {
    if (const auto field = object.find(name)) read_value(*field, (settings.*member).emplace());
  });
  check_timers(object, settings);
  if (settings.multipath == 0) object.at("multipath").fail_expecting("a number of paths from 1");
  return settings;
}

DurationRange read_duration_range(const Field& field) {
  if (!field.is_list()) return {field.duration(), field.duration()};
  const auto [least, most] = field.pair();
  if (least.duration() > most.duration()) field.fail("the lower bound must come first");
  return {least.duration(), most.duration()};
}

}  // namespace reconverge::scenarios

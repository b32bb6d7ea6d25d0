#include "topologies/profiles.hpp"

namespace reconverge::topologies {
namespace {

using std::chrono::seconds;

Settings what_routers_share() {
  Settings settings;
  settings.mrai = seconds(0);
  settings.mrai_ibgp = seconds(0);
  settings.min_origination_interval = seconds(0);
  settings.hold_time = seconds(180);
  settings.deterministic_med = false;
  settings.route_refresh = true;
  settings.revised_error_handling = true;
  return settings;
}

Settings defaults_of(Profile profile) {
  Settings settings = what_routers_share();
  switch (profile) {
    case Profile::kRfc4271:
      return {};
    case Profile::kFrr:
      settings.prefer_confederation_peers = true;
      settings.prefer_oldest_route = true;
      settings.require_policy = true;
      break;
    case Profile::kBird:
      settings.hold_time = seconds(240);
      settings.require_policy = true;
      break;
    case Profile::kCisco:
      settings.mrai = seconds(30);
      settings.prefer_oldest_route = true;
      break;
  }
  return settings;
}

}  // namespace

Settings with_profile(const Settings& settings) {
  return settings.profile ? inherit(settings, defaults_of(*settings.profile)) : settings;
}

}  // namespace reconverge::topologies

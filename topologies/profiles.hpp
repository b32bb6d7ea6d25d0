#pragma once

#include "topologies/settings.hpp"

namespace reconverge::topologies {

/// Fills in what the settings leave open from their profile.
Settings with_profile(const Settings& settings);

}  // namespace reconverge::topologies

#pragma once

#include "scenarios/output/documents.hpp"

namespace reconverge::scenarios {

/// All that is set on each router, link and session, with nothing left to defaults. It is what the
/// configurations of real routers are written from.
Document describe_configuration(const sim::World& world);

}  // namespace reconverge::scenarios

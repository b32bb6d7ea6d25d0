#pragma once

#include <string>
#include <vector>

#include "scenarios/input/field.hpp"
#include "topologies/network.hpp"

namespace reconverge::scenarios {

/// A file reader gives a folder of router configurations as a document that begins like this. The
/// Python package makes it, and it is no format that anyone stores.
inline constexpr std::string_view kConfiguredMark = R"({"configured":)";

/// A problem is allowed if its text holds one of `allowed`. The others become warnings too.
topologies::Network read_configured(const Field& document, const std::vector<std::string>& allowed);

}  // namespace reconverge::scenarios

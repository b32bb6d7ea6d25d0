#pragma once

#include <string_view>

#include "topologies/graph_file.hpp"
#include "topologies/network.hpp"

namespace reconverge::topologies {

/// Reads a topology in whichever format its content shows. Throws InputError.
Network import_topology(std::string_view text, const GraphOptions& options = {});

}  // namespace reconverge::topologies

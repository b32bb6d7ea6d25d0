// Topologies with one link on each line. They throw InputError.
#pragma once

#include "topologies/graph_file.hpp"

namespace reconverge::topologies {

/// Whether one of the first lines names a source and a target column.
bool has_csv_header(std::string_view text);
GraphFile read_csv(std::string_view text);

/// Two nodes and perhaps a number: an IGP cost or, with `delays`, milliseconds. Rocketfuel's
/// weights.intra and latencies.intra are such lists, with each link once in each direction.
bool is_edge_line(std::string_view line);
GraphFile read_edge_list(std::string_view text, bool delays);

}  // namespace reconverge::topologies

// A scenario's "rpki".
#pragma once

#include "scenarios/input/read_network.hpp"

namespace reconverge::scenarios {

/// Adds ROAs and ASPAs: written in place, or as rpki-client and Routinator export them.
void read_rpki(const Field& field, const FileReader& read_file, topologies::Network& network);

}  // namespace reconverge::scenarios

#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace reconverge::topologies {

using Cells = std::vector<std::string>;

/// One line of CSV, with each cell trimmed. Throws InputError.
Cells split_cells(std::string_view line, char separator);

}  // namespace reconverge::topologies

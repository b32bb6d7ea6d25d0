#pragma once

#include <functional>
#include <string>

#include "scenarios/input/field.hpp"
#include "topologies/network.hpp"

namespace reconverge::scenarios {

/// Gives the text of the file that a scenario names, in UTF-8. Throws InputError.
using FileReader = std::function<std::string(const std::string& path)>;

/// Builds what a scenario's "topology" describes.
topologies::Network read_topology(const Field& topology, const FileReader& read_file);

/// Adds a document's "defaults", "routers", "ases", "links" and "policies" to a network. A router
/// or link whose entry is wrong stays as it was.
void amend_network(topologies::Network& network, const Field& document);

}  // namespace reconverge::scenarios

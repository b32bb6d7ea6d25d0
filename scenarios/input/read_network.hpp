#pragma once

#include <functional>
#include <string>

#include "scenarios/input/read_feeds.hpp"
#include "topologies/network.hpp"

namespace reconverge::scenarios {

/// Gives the text of the file that a scenario names, in UTF-8. Throws InputError.
using FileReader = std::function<std::string(const std::string& path)>;

/// Makes the cuts that a "topology" names.
topologies::Network reshape(topologies::Network network, const Field& how);

/// Builds what a scenario's "topology" describes.
topologies::Network read_topology(const Field& topology, const FileReader& read_file);

/// Adds a router, or changes what its entry gives.
void amend_router(topologies::Network& network, const std::string& name, const Field& field);

/// Adds a document's routers, links, settings and policies to a network. A router
/// or link whose entry is wrong stays as it was.
void amend_network(topologies::Network& network, const Field& document, const FileReader& read_file,
                   const FileOpener& open_file);

}  // namespace reconverge::scenarios

// The description of a network, as JSON.
#pragma once

#include "scenarios/output/documents.hpp"
#include "topologies/network.hpp"

namespace reconverge::scenarios {

Document describe(const topologies::NetworkSummary& summary);
Document describe(const topologies::Router& router);
Document describe(const topologies::Network& network, const topologies::Link& link);

}  // namespace reconverge::scenarios

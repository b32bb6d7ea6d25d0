// What hijacks and leaks did to traffic, as JSON.
#pragma once

#include "scenarios/output/analysis_documents.hpp"

namespace reconverge::scenarios {

Document describe_incidents(Simulation& simulation);
void list_traffic(Simulation& simulation, const DocumentSink& sink);

}  // namespace reconverge::scenarios

// How the best routes and the forwarding paths of two networks differ, as JSON.
#pragma once

#include "scenarios/analysis/comparison.hpp"
#include "scenarios/output/analysis_documents.hpp"

namespace reconverge::scenarios {

/// By router, then by prefix.
void list_route_changes(Comparison& both, const DocumentSink& sink);
/// By prefix, then by router.
void list_path_changes(Comparison& both, const DocumentSink& sink);

}  // namespace reconverge::scenarios

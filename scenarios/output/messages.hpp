#pragma once

#include "bgp/inspect.hpp"
#include "scenarios/output/documents.hpp"

namespace reconverge::scenarios {

std::string hex_text(bgp::Bytes bytes);

/// Any bytes at all. Its "type" says what they are.
Document describe_message(bgp::Bytes bytes, bgp::Dialect dialect);

}  // namespace reconverge::scenarios

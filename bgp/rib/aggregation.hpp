// Aggregates (RFC 4271 9.2.2.2): own routes that stand for the more specific best routes.
#pragma once

#include "bgp/state.hpp"

namespace reconverge::bgp {

/// Marks the aggregates to which a prefix contributes.
void note_contributor_change(SpeakerState& self, Prefix prefix, PrefixId id);

/// Forms, changes or withdraws the aggregates that are marked.
void update_aggregates(const Context& speaker);

/// Whether a summary-only aggregate is advertised in place of this prefix.
bool is_summarized(const SpeakerState& self, Prefix prefix);

}  // namespace reconverge::bgp

// Route flap damping (RFC 2439).
#pragma once

#include "bgp/state.hpp"

namespace reconverge::bgp {

/// Penalises the change of a path from one set of attributes to another, or to or from none.
void note_flap(const Context& speaker, PathKey path, AttributesId before, AttributesId after);

inline bool is_suppressed(const SpeakerState& self, PathKey path) {
  return self.extensions && self.extensions->held_down.contains(path);
}

/// For Alarm::Kind::kReuse. Returns true if a route that is still offered can be used again.
bool try_to_reuse(const Context& speaker, PathKey path);

}  // namespace reconverge::bgp

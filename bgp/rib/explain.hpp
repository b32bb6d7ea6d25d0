// Why a speaker chose its route, and why it tells a peer what it does. Both run the speaker's own
// rules and decision steps again.
#pragma once

#include <string>
#include <vector>

#include "bgp/rib/rules.hpp"

namespace reconverge::bgp {

/// Both are empty if nothing stood in the way.
struct Obstacle {
  std::string step;
  std::string reason;
};

Obstacle describe(View speaker, PeerId peer, const Ruling& ruling);

struct RouteFate {
  Route route;  // As imported, or as received if the import refused it.
  Obstacle lost_at;
};

/// Every route to the prefix that the speaker holds, from the best to the first one ruled out.
std::vector<RouteFate> explain_choice(View speaker, PrefixId prefix);

/// Why `peer` has not been sent the speaker's best route.
Obstacle explain_silence(const Context& speaker, PeerId peer, PrefixId prefix);

}  // namespace reconverge::bgp

// What keeps out hijacks and leaks on an external session: RFC 6811, ASPA and RFC 9234.
#pragma once

#include "bgp/rib/rules.hpp"

namespace reconverge::bgp {

/// Both may add the Only-to-Customer attribute.
Ruling defend_on_import(View speaker, PeerId from, Prefix prefix, PathAttributes& attributes);
Ruling defend_on_export(View speaker, PeerId to, PathAttributes& attributes);

}  // namespace reconverge::bgp

#pragma once

#include "bgp/session/fsm.hpp"

namespace reconverge::bgp::legacy {

/// The FSM of RFC 1105 section 4, or of RFC 1163 and 1267 section 8, under RFC 4271's event names.
Transition transition(std::uint8_t version, State state, Event event, FsmOptions options);

}  // namespace reconverge::bgp::legacy

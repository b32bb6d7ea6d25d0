// What follows from a peer's OPEN: the version, the hold time, and which connection survives.
#pragma once

#include "bgp/state.hpp"
#include "bgp/wire/notification.hpp"
#include "bgp/wire/open.hpp"

namespace reconverge::bgp {

/// The version that the next OPEN to this peer offers.
std::uint8_t version_to_offer(const Context& speaker, PeerId peer);

/// Throws ProtocolError for a version that is not spoken on this session (RFC 4271 section 7).
void check_version(const Context& speaker, PeerId peer, std::uint8_t offered);

/// Learns from a peer's NOTIFICATION what to offer next.
void note_refused_version(const Context& speaker, PeerId peer, const Notification& refusal);

/// Makes the checks of 6.2 that need configuration, and throws ProtocolError. Then runs the FSM.
void accept_open(const Context& speaker, ConnectionId id, const Open& open);

}  // namespace reconverge::bgp

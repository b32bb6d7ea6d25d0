// A speaker's dealings with a peer of an older version. Its RIBs stay those of BGP-4.
#pragma once

#include <span>

#include "bgp/state.hpp"

namespace reconverge::bgp::legacy {

/// Like receive_message.
std::size_t receive_bgp1(const Context& speaker, ConnectionId id, Bytes stream);

/// An UPDATE of BGP-2 or BGP-3. Throws ProtocolError.
void receive_update(const Context& speaker, ConnectionId id, Bytes message);

/// Sends one UPDATE with as many of `networks` as fit, and returns how many that was. One that
/// declares them unreachable repeats the `attributes` with which they were advertised.
std::size_t send_update(const Context& speaker, ConnectionId id, AttributesId attributes,
                        std::span<const Prefix> networks, bool reachable);

}  // namespace reconverge::bgp::legacy

// The OPEN and UPDATE of BGP-2 (RFC 1163) and BGP-3 (RFC 1267), which adds the BGP Identifier.
// The header and the other messages are those of BGP-4. The decoders throw ProtocolError.
#pragma once

#include <span>
#include <string>

#include "bgp/legacy/routes.hpp"
#include "bgp/wire/notification.hpp"
#include "bgp/wire/open.hpp"

namespace reconverge::bgp::legacy::bgp2 {

inline constexpr std::size_t kShortestOpen = 25;

void encode_open(const Open& open, Buffer& out);
Open decode_open(Bytes message);

/// Takes as many of `networks` as fit, and returns how many that was.
std::size_t encode_update(const PathAttributes& attributes, std::span<const Prefix> networks,
                          bool reachable, Buffer& out);
Update decode_update(Bytes message);

std::string describe(Error error, std::uint8_t version);

}  // namespace reconverge::bgp::legacy::bgp2

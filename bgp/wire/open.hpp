// The OPEN message (RFC 4271 4.2) with capabilities (RFC 5492).
#pragma once

#include <cstdint>
#include <optional>

#include "bgp/types.hpp"
#include "bgp/wire/bytes.hpp"

namespace reconverge::bgp {

struct Open {
  Asn my_autonomous_system{};  // Two octets: AS_TRANS stands for a larger number.
  std::uint16_t hold_time = 0;
  Ipv4Address identifier{};
  bool ipv4_unicast = false;          // RFC 4760 capability
  std::optional<Asn> four_octet_asn;  // RFC 6793 capability
  std::uint8_t version = 4;

  bool operator==(const Open&) const = default;
};

void encode_open(const Open& open, Buffer& out);

/// Makes the checks of 6.2 that need no configuration. Throws ProtocolError.
Open decode_open(Bytes message);

}  // namespace reconverge::bgp

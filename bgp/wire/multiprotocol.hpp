// MP_REACH_NLRI and MP_UNREACH_NLRI (RFC 4760, RFC 2545). They are part of a message, and never of
// a stored route, which has a NEXT_HOP in any family: see address_in.
#pragma once

#include "bgp/wire/nlri.hpp"

namespace reconverge::bgp {

struct Multiprotocol {
  PrefixList withdrawn;
  PrefixList announced;
  Prefix next_hop;
  std::optional<Family> end_of_rib;  // If there is nothing but an empty MP_UNREACH_NLRI.
  bool has_other_families = false;
};

/// Reads as far as the list of attributes is whole. Throws ProtocolError for faults in those two.
Multiprotocol find_multiprotocol(Bytes attributes, FamilySet path_ids);

/// The attributes without those two, and with this NEXT_HOP.
Buffer with_next_hop(Bytes attributes, Ipv4Address next_hop);

/// What MP_REACH_NLRI takes for an IPv6 route, beyond the NEXT_HOP that it replaces.
inline constexpr std::size_t kIpv6Overhead = 34;

/// Appends the attributes without their NEXT_HOP, and returns that.
Ipv4Address put_without_next_hop(Bytes attributes, Buffer& out);

/// With its length in front. RFC 2545 section 3 adds the link-local address on a shared link.
void put_ipv6_next_hop(Buffer& out, Ipv4Address next_hop, bool on_link);

}  // namespace reconverge::bgp

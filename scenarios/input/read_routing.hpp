// What a router has besides its sessions and own prefixes, and the ways to join routers but a link.
#pragma once

#include "scenarios/input/field.hpp"
#include "topologies/network.hpp"

namespace reconverge::scenarios {

Ipv4Address read_host_address(const Field& field);
/// In either family: see address_in.
Ipv4Address read_next_hop_address(const Field& field);

// Each adds the entries of a list.
void read_aggregates(const Field& list, topologies::Router& router);
void read_static_routes(const Field& list, topologies::Router& router);
void read_lans(const Field& list, topologies::Network& network);
void read_multihop_sessions(const Field& list, topologies::Network& network);

}  // namespace reconverge::scenarios

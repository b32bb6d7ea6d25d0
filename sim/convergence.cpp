#include "sim/convergence.hpp"

#include <algorithm>

#include "sim/delivery.hpp"
#include "sim/links.hpp"

namespace reconverge::sim {
namespace {

// One end of a session, by the connection that has come furthest.
struct Side {
  const End& end;
  const bgp::Peer& peer;
  const Socket& socket;

  Side(const World& world, EndId id)
      : end(world.ends[id]), peer(world.peer(id)), socket(end.slots[peer.leading_slot()].socket) {}

  bool is_down() const { return peer.leading().state < bgp::State::kOpenConfirm; }

  // While a lost segment is outstanding, the far hold timer may yet run out.
  bool is_repairing() const { return end.lost_a_segment && socket.in_flight(); }

  // Without keepalives and with nothing to send, it will never learn that the other end has gone.
  bool is_oblivious() const {
    return !is_down() && peer.leading().hold_time == 0 && socket.oldest == kNoChunk;
  }

  bool holds(std::uint32_t connection) const {
    return std::ranges::any_of(end.slots,
                               [&](const Slot& slot) { return slot.socket.is(connection); });
  }
};

bool is_settled(const World& world, EndId id, bool with_routes) {
  const EndId far_id = world.ends[id].far;
  const Side near(world, id);
  const Side far(world, far_id);
  for (std::uint8_t slot = 0; with_routes && slot < bgp::kSlotsPerPeer; ++slot) {
    if (has_backlog(world, {id, slot}) || has_backlog(world, {far_id, slot})) return false;
  }

  const bool reachable = way_is_open(world, id) && way_is_open(world, far_id);
  const auto is_stranded = [&](const Side& side, const Side& other) {
    return side.is_oblivious() && side.end.segments_ended == other.end.segments_sent &&
           (!reachable || !other.holds(side.socket.connection));
  };
  if (!reachable || !near.peer.enabled || !far.peer.enabled) {
    return (near.is_down() || is_stranded(near, far)) && (far.is_down() || is_stranded(far, near));
  }
  // A stranded session wins every collision, so no new one can come up.
  if (near.peer.established() && is_stranded(near, far)) return true;
  if (far.peer.established() && is_stranded(far, near)) return true;

  const bool delivered = near.end.updates_sent == far.end.updates_received &&
                         far.end.updates_sent == near.end.updates_received;
  return near.peer.established() && far.peer.established() &&
         near.socket.connection == far.socket.connection && (delivered || !with_routes) &&
         !near.is_repairing() && !far.is_repairing();
}

}  // namespace

bool sessions_are_settled(const World& world) {
  return world.chores == 0 &&
         std::ranges::all_of(world.watched, [&](EndId id) { return is_settled(world, id, false); });
}

bool has_converged(World& world) {
  if (world.chores != 0 || world.routers_holding_back != 0) return false;
  for (; !world.watched.empty(); world.watched.pop_back()) {
    if (!is_settled(world, world.watched.back(), true)) return false;
    world.ends[world.watched.back()].watched = false;
  }
  return true;
}

}  // namespace reconverge::sim

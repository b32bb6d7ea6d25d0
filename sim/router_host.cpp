#include "sim/router_host.hpp"

#include "bgp/wire/message.hpp"
#include "sim/forwarding.hpp"

namespace reconverge::sim {

void RouterHost::add_to_digest(std::uint64_t subject, std::uint64_t content) {
  router_.digest = combine(router_.digest, world_.now.count(), subject, content);
}

void RouterHost::connect(bgp::ConnectionId connection) {
  const EndId id = end_of(connection.peer);
  End& end = world_.touch(id);
  // The two ends number their connections with even and with odd numbers.
  const std::uint32_t number = (2 * ++end.connections_made) + (id < end.far ? 0 : 1);
  world_.tcp.connect(end.slots[connection.slot].socket, number);
}

void RouterHost::send(bgp::ConnectionId connection, bgp::Bytes message) {
  const EndId id = end_of(connection.peer);
  End& end = world_.touch(id);
  world_.tcp.write(end.slots[connection.slot].socket, message);
  if (bgp::type_of(message) == bgp::MessageType::kUpdate) {
    ++end.updates_sent;
    ++world_.totals.updates;
    world_.watch(id);
    add_to_digest(end.key, hash_bytes(message));
  }
  for (Observer* observer : world_.observers) {
    observer->on_message(world_, {id, connection.slot, true, message});
  }
}

bool RouterHost::can_send(bgp::ConnectionId connection) {
  return Tcp::has_room(world_.socket({end_of(connection.peer), connection.slot}));
}

void RouterHost::close(bgp::ConnectionId connection) {
  const EndId id = end_of(connection.peer);
  world_.tcp.close(world_.touch(id).slots[connection.slot].socket);
}

void RouterHost::arm(bgp::ConnectionId connection, bgp::Timer timer, Duration after) {
  End& end = world_.touch(end_of(connection.peer));
  Slot& slot = end.slots[connection.slot];
  if (timer == bgp::Timer::kKeepalive) {
    slot.keepalive_deadline = world_.now + after;
  } else {
    slot.state_deadline = world_.now + after;
    end.state_timers[connection.slot] = timer;
  }
}

void RouterHost::cancel(bgp::ConnectionId connection, bgp::Timer timer) {
  End& end = world_.ends[end_of(connection.peer)];
  Slot& slot = end.slots[connection.slot];
  if (timer == bgp::Timer::kKeepalive) slot.keepalive_deadline = kNever;
  if (timer == end.state_timers[connection.slot]) slot.state_deadline = kNever;
}

void RouterHost::arm(const bgp::PacingTimer& timer, Duration after) {
  ++world_.pacing_timers;
  world_.schedule(id_, world_.now + after, PacingExpiry{id_, timer});
}

std::uint64_t RouterHost::draw(bgp::PeerId peer, bgp::Timer timer) {
  switch (timer) {
    case bgp::Timer::kKeepalive:
      return world_.draw(end_of(peer), Purpose::kKeepalive);
    case bgp::Timer::kMinRouteAdvertisementInterval:
      return world_.draw(end_of(peer), Purpose::kMrai);
    case bgp::Timer::kMinAsOriginationInterval:
      return world_.draw(end_of(peer), Purpose::kOrigination);
    default:
      return world_.draw(end_of(peer), Purpose::kConnectRetry);
  }
}

std::optional<std::uint64_t> RouterHost::resolve(Ipv4Address next_hop) {
  return igp_cost(world_, id_, next_hop);
}

void RouterHost::state_changed(bgp::ConnectionId connection, bgp::State from, bgp::State to,
                               bgp::Event cause) {
  const EndId id = end_of(connection.peer);
  world_.watch(id);
  const bool up = to == bgp::State::kEstablished;
  if (up || from == bgp::State::kEstablished) {
    End& end = world_.ends[id];
    if (!up) end.updates_sent = end.updates_received = 0;
    ++world_.totals.session_changes;
    world_.totals.established_ends += up ? 1 : -1ULL;
    add_to_digest(end.key, raw(to));
  }
  for (Observer* observer : world_.observers) {
    observer->on_state_change(world_, {id, connection.slot, from, to, cause});
  }
}

void RouterHost::best_changed(bgp::PrefixId prefix, bgp::Route before, bgp::Route after) {
  ++world_.totals.best_changes;
  world_.totals.last_best_change = world_.now;
  const bool learned = after.exists() && after.peer != bgp::kSelf;
  add_to_digest(bgp::hash_of(world_.tables.prefixes[prefix]),
                combine(learned ? world_.ends[end_of(after.peer)].key : 0,
                        after.exists() ? world_.tables.attributes[after.attributes].hash : 0));
  for (Observer* observer : world_.observers) {
    observer->on_best_change(world_, {id_, prefix, before, after});
  }
}

}  // namespace reconverge::sim

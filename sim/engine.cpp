#include "sim/engine.hpp"

#include <algorithm>

#include "sim/delivery.hpp"
#include "sim/diagnosis.hpp"
#include "sim/links.hpp"
#include "sim/router_host.hpp"

namespace reconverge::sim {
namespace {

void send_pending(World& world, RouterId id) {
  Router& router = world.routers[id];
  RouterHost(world, id).speaker().send_pending();
  const bool pending = router.speaker.pending_changes != 0;
  if (pending == std::exchange(router.has_pending_changes, pending)) return;
  world.routers_holding_back += pending ? 1 : -1ULL;
}

void handle(World& world, const Arrival& arrival) {
  if (!complete_hop(world, arrival)) return;
  deliver_segment(world, arrival.to, arrival.segment);
  send_pending(world, arrival.at);
}

bool take_if_due(Duration& deadline, Duration now) {
  if (deadline > now) return false;
  deadline = kNever;
  return true;
}

void handle(World& world, const Wake& wake) {
  if (world.ends[wake.end].next_wake != world.now) return;  // An earlier one has replaced it.
  End& end = world.touch(wake.end);
  end.next_wake = kNever;
  RouterHost host(world, end.router);
  bool speaker_ran = false;
  const auto speaker = [&] {
    speaker_ran = true;
    return host.speaker();
  };
  for (std::uint8_t i = 0; i < bgp::kSlotsPerPeer; ++i) {
    Slot& slot = end.slots[i];
    // A busy router does not blame its peer: the waiting UPDATE will restart the hold timer.
    if (take_if_due(slot.state_deadline, world.now) && !has_backlog(world, {wake.end, i})) {
      speaker().timer_expired({end.peer, i}, end.state_timers[i]);
    }
    if (take_if_due(slot.keepalive_deadline, world.now)) {
      speaker().timer_expired({end.peer, i}, bgp::Timer::kKeepalive);
    }
    if (const bool attached = slot.socket.attached();
        slot.socket.deadline <= world.now && !world.tcp.expire(slot.socket) && attached) {
      speaker().connection_failed({end.peer, i});
    }
  }
  if (speaker_ran) send_pending(world, end.router);
}

void handle(World& world, const PacingExpiry& expiry) {
  --world.pacing_timers;
  for (Observer* observer : world.observers) {
    const auto end =
        make_id<EndId>(raw(world.routers[expiry.router].first_end) + raw(expiry.timer.peer));
    observer->on_pacing_expiry(world, end, expiry.timer.timer);
  }
  RouterHost(world, expiry.router).speaker().timer_expired(expiry.timer);
  send_pending(world, expiry.router);
}

void handle(World& world, const Processed& processed) {
  finish_processing(world, processed.router);
  send_pending(world, processed.router);
}

void handle(World& world, const Boot& event) {
  --world.chores;
  boot(world, event.router);
  send_pending(world, event.router);
}

void handle(World& world, const Flush& flush) {
  --world.chores;
  world.routers[flush.router].flush_scheduled = false;
  send_pending(world, flush.router);
}

void handle(World& world, const IgpReaction& reaction) {
  --world.chores;
  std::vector<std::uint32_t> costs = seen_costs(world, reaction.domain);
  if (costs == world.igps[reaction.domain].costs()) return;
  world.igps[reaction.domain] = Igp(*world.plan, reaction.domain, std::move(costs));
  watch_internal_sessions(world, reaction.domain);
  for (Observer* observer : world.observers) observer->on_igp_change(world, reaction.domain);
  for (const RouterId router : world.plan->domains[reaction.domain].routers) {
    for (Observer* observer : world.observers) observer->on_paths_change(world, router);
    RouterHost(world, router).speaker().igp_changed();
    send_pending(world, router);
  }
}

// A deadline that an acknowledgement is sure to cancel needs no wake.
bool may_time_out(const World& world, const End& end, const Socket& socket) {
  return !world.tables.shortcuts || !end.answers_in_time || end.lost_a_segment ||
         !socket.in_flight();
}

const End* end_of(const World& world, const Event* event) {
  if (event == nullptr) return nullptr;
  if (const auto* arrival = std::get_if<Arrival>(&event->what)) return &world.ends[arrival->to];
  if (const auto* wake = std::get_if<Wake>(&event->what)) return &world.ends[wake->end];
  return nullptr;
}

// On a large network nearly every event misses the cache three times in a row: end, router, peer.
// Inlined by force: GCC takes a function that only prefetches for one without effect, and drops it.
[[gnu::always_inline]] inline void prefetch(const World& world) {
  constexpr std::size_t kCacheLine = 64;
  if (const End* end = end_of(world, world.queue.upcoming(9))) {
    for (std::size_t offset = 0; offset < sizeof(End); offset += kCacheLine) {
      __builtin_prefetch(reinterpret_cast<const char*>(end) + offset);
    }
  }
  if (const End* end = end_of(world, world.queue.upcoming(6))) {
    __builtin_prefetch(&world.routers[end->router].speaker);
    __builtin_prefetch(&world.routers[end->router].speaker.fresh);
    __builtin_prefetch(&world.routers[end->router].events_made);
  }
  if (const End* end = end_of(world, world.queue.upcoming(3))) {
    const bgp::Peer& peer = world.routers[end->router].speaker.peers[end->peer];
    __builtin_prefetch(&peer);
    __builtin_prefetch(&peer.connect_retry_counter);
    const auto* arrival = std::get_if<Arrival>(&world.queue.upcoming(3)->what);
    __builtin_prefetch(
        world.tcp.chunks().address(arrival != nullptr ? arrival->segment.payload : kNoChunk));
    for (const Slot& slot : end->slots)
      __builtin_prefetch(world.tcp.chunks().address(slot.socket.oldest));
  }
}

}  // namespace

void step(World& world) {
  world.now = world.queue.next_time();
  const Event event = world.queue.pop();
  prefetch(world);
  std::visit([&](const auto& what) { handle(world, what); }, event.what);
  finish_touched(world);
}

void finish_touched(World& world) {
  for (const EndId id : world.touched) {
    End& end = world.ends[id];
    end.touched = false;
    Duration earliest = kNever;
    for (std::uint8_t i = 0; i < bgp::kSlotsPerPeer; ++i) {
      Slot& slot = end.slots[i];
      const std::size_t unread = end.has_inbox ? unread_bytes(world, {id, i}) : 0;
      if (!slot.socket.in_flight() && !end.slots[1 - i].socket.in_flight()) {
        end.lost_a_segment = false;
      }
      while (const auto segment = world.tcp.poll(slot.socket, world.now, unread)) {
        transmit(world, id, *segment);
      }
      earliest = std::min({earliest, slot.state_deadline, slot.keepalive_deadline});
      if (may_time_out(world, end, slot.socket))
        earliest = std::min(earliest, slot.socket.deadline);
    }
    // A deadline that has moved away keeps its wake, which is cheaper than finding and moving it.
    if (earliest < end.next_wake) {
      end.next_wake = earliest;
      world.schedule_wake(id, earliest);
    }
  }
  world.touched.clear();
}

void schedule_flush(World& world, RouterId router) {
  if (std::exchange(world.routers[router].flush_scheduled, true)) return;
  ++world.chores;
  world.schedule(router, world.now, Flush{router});
}

void synchronize_session(World& world, EndId id) {
  End& end = world.ends[id];
  const LinkId link = world.plan->ends[id].link;
  const bool connected =
      world.routers[end.router].speaker.running &&
      (end.clear_way_delay != kNever || link == kNone<LinkId> || seems_up(world, link));
  RouterHost host(world, end.router);
  world.watch(id);
  if (!connected) {
    for (Slot& slot : world.touch(id).slots) world.tcp.abort(slot.socket);
    host.speaker().cut_off(end.peer);
  } else if (end.shut_down || end.replaced) {
    host.speaker().stop(end.peer);
  } else if (!world.peer(id).enabled && !world.peer(id).halted) {
    end.attempt_failed = false;
    if (end.obstructed && id < end.far) {
      host.notice({bgp::NoticeKind::kSessionObstructed, end.peer, std::nullopt,
                   std::string(describe(world.plan->ends[id].obstruction))});
    }
    host.speaker().start(end.peer);
  }
}

void boot(World& world, RouterId router) {
  if (world.routers[router].health != Health::kUp) return;
  RouterHost(world, router).speaker().power_on();
  for (const EndId end : world.plan->routers[router].ends) synchronize_session(world, end);
}

void watch_internal_sessions(World& world, DomainId domain) {
  for (const RouterId router : world.plan->domains[domain].routers) {
    for (const EndId end : world.plan->routers[router].ends) {
      if (world.plan->ends[end].link == kNone<LinkId>) world.watch(end);
    }
  }
}

}  // namespace reconverge::sim

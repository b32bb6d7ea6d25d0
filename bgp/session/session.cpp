#include "bgp/session/session.hpp"

#include "bgp/rib/adj_rib_out.hpp"
#include "bgp/rib/advertiser.hpp"
#include "bgp/rib/rib.hpp"
#include "bgp/session/timers.hpp"
#include "bgp/wire/message.hpp"
#include "bgp/wire/open.hpp"

namespace reconverge::bgp {
namespace {

constexpr Duration kLargeHoldTime = std::chrono::minutes(4);  // 8.2.2

void send_notification(const Context& speaker, ConnectionId id, Notify notify,
                       const Notification* error) {
  Notification notification;
  if (notify == Notify::kHoldTimerExpired) notification.error = Error::kHoldTimerExpired;
  if (notify == Notify::kFsmError) notification.error = Error::kFiniteStateMachineError;
  if (notify == Notify::kMessageError && error != nullptr) notification = *error;
  encode_notification(notification, speaker.tables.scratch.message);
  speaker.host.send(id, speaker.tables.scratch.message);
}

void send_open(const Context& speaker, ConnectionId id) {
  const SessionConfig& settings = speaker.settings(id.peer);
  const Asn asn = speaker.self.config.asn;
  encode_open(
      {.my_autonomous_system = asn > kLargestTwoOctetAsn ? kAsTrans : asn,
       .hold_time = static_cast<std::uint16_t>(settings.hold_time / std::chrono::seconds(1)),
       .identifier = speaker.self.config.identifier,
       .ipv4_unicast = true,
       .four_octet_asn = settings.four_octet_asn ? std::optional(asn) : std::nullopt},
      speaker.tables.scratch.message);
  speaker.host.send(id, speaker.tables.scratch.message);
}

void drop_connection(const Context& speaker, ConnectionId id) {
  for (const Timer timer : {Timer::kConnectRetry, Timer::kHold, Timer::kKeepalive}) {
    speaker.host.cancel(id, timer);
  }
  Connection& connection = speaker.connection(id);
  if (connection.has_tcp) speaker.host.close(id);
  connection.has_tcp = false;
}

void set_hold_timer(const Context& speaker, ConnectionId id, HoldTimer setting) {
  const Duration hold_time = setting == HoldTimer::kLargeValue
                                 ? kLargeHoldTime
                                 : std::chrono::seconds(speaker.connection(id).hold_time);
  if (hold_time == Duration{}) {
    speaker.host.cancel(id, Timer::kHold);
  } else {
    speaker.host.arm(id, Timer::kHold, hold_time);
  }
}

void carry_out(const Context& speaker, ConnectionId id, const Transition& step,
               const Notification* error) {
  Peer& peer = speaker.self.peers[id.peer];
  if (step.notify != Notify::kNothing) send_notification(speaker, id, step.notify, error);
  if (step.drop_connection) drop_connection(speaker, id);
  if (step.retry_counter == RetryCounter::kReset) peer.connect_retry_counter = 0;
  if (step.retry_counter == RetryCounter::kIncrement) ++peer.connect_retry_counter;
  if (step.start_connect_retry) {
    const Duration base = speaker.settings(id.peer).connect_retry;
    speaker.host.arm(id, Timer::kConnectRetry,
                     jittered(speaker, id.peer, Timer::kConnectRetry, base));
  }
  if (step.connect) {
    speaker.connection(id).has_tcp = true;
    speaker.connection(id).outgoing = true;
    speaker.host.connect(id);
  }
  if (step.send_open) {
    speaker.host.cancel(id, Timer::kConnectRetry);
    send_open(speaker, id);
  }
  if (step.send_keepalive) {
    encode_keepalive(speaker.tables.scratch.message);
    speaker.host.send(id, speaker.tables.scratch.message);
    restart_keepalive_timer(speaker, id);
  }
  if (step.hold_timer != HoldTimer::kKeep) set_hold_timer(speaker, id, step.hold_timer);
}

void run_fsm(const Context& speaker, ConnectionId id, Event event, const Notification* error) {
  const State from = speaker.connection(id).state;
  const Transition step = transition(from, event);
  carry_out(speaker, id, step, error);
  if (step.next == from) return;
  speaker.connection(id).state = step.next;
  speaker.host.state_changed(id, from, step.next, event);
  if (step.next == State::kEstablished) export_all_to(speaker, id.peer);
  if (from == State::kEstablished) {
    reset_pacing(speaker.self, id.peer);
    forget_peer(speaker, id.peer);
  }
}

// 8.2.1.2: the second FSM is disposed of once it has no more use.
void dispose(const Context& speaker, ConnectionId id) {
  run_fsm(speaker, id, Event::kAutomaticStop, nullptr);
}

// A failed attempt to connect leaves the peer listening, as routers do. A session that got as far
// as an OPEN rests first, so that one that keeps failing does not spin.
void restart(const Context& speaker, ConnectionId id, State failed_in) {
  if (failed_in < State::kOpenSent) {
    run_fsm(speaker, id, Event::kAutomaticStartWithPassiveTcpEstablishment, nullptr);
  } else {
    speaker.host.arm(id, Timer::kIdleHold, speaker.settings(id.peer).idle_hold_time);
  }
}

void cancel_idle_hold(const Context& speaker, PeerId peer) {
  for (std::uint8_t slot = 0; slot < kSlotsPerPeer; ++slot) {
    speaker.host.cancel({peer, slot}, Timer::kIdleHold);
  }
}

}  // namespace

void handle_event(const Context& speaker, ConnectionId id, Event event, const Notification* error) {
  const State from = speaker.connection(id).state;
  run_fsm(speaker, id, event, error);
  const State to = speaker.connection(id).state;
  const State other = speaker.connection(id.other()).state;
  if (to == from) return;
  if (other == State::kIdle) {
    if (to == State::kIdle && speaker.self.peers[id.peer].enabled) restart(speaker, id, from);
  } else if (to == State::kConnect || to == State::kActive) {
    dispose(speaker, id);
  } else if (to == State::kEstablished && other == State::kConnect) {
    dispose(speaker, id.other());
  }
}

void start_peer(const Context& speaker, PeerId peer) {
  speaker.self.peers[peer].enabled = true;
  if (speaker.self.peers[peer].leading().state != State::kIdle) return;
  cancel_idle_hold(speaker, peer);
  handle_event(speaker, {peer, 0}, Event::kManualStart);
}

void stop_peer(const Context& speaker, PeerId peer) {
  speaker.self.peers[peer].enabled = false;
  cancel_idle_hold(speaker, peer);
  for (std::uint8_t slot = 0; slot < kSlotsPerPeer; ++slot) {
    run_fsm(speaker, {peer, slot}, Event::kManualStop, nullptr);
  }
}

std::optional<ConnectionId> accept_connection(const Context& speaker, PeerId peer) {
  ConnectionId id{peer, speaker.self.peers[peer].leading_slot()};
  if (speaker.connection(id).state == State::kIdle) return std::nullopt;
  if (speaker.connection(id).has_tcp) {
    id = id.other();
    if (speaker.connection(id).state != State::kIdle) return std::nullopt;
    run_fsm(speaker, id, Event::kAutomaticStartWithPassiveTcpEstablishment, nullptr);
  }
  speaker.connection(id).has_tcp = true;
  speaker.connection(id).outgoing = false;
  return id;
}

}  // namespace reconverge::bgp

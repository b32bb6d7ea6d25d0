#include "bgp/session/fsm.hpp"

#include <array>

#include "bgp/support/ids.hpp"

namespace reconverge::bgp {
namespace {

using enum Event;
using enum State;

constexpr Transition to_idle(Notify notify, RetryCounter counter = RetryCounter::kIncrement) {
  return {.next = kIdle, .notify = notify, .drop_connection = true, .retry_counter = counter};
}

constexpr Transition kSendOpen{
    .next = kOpenSent, .send_open = true, .hold_timer = HoldTimer::kLargeValue};
constexpr Transition kListenAgain{
    .next = kActive, .drop_connection = true, .start_connect_retry = true};

Transition in_idle(Event event) {
  if (!is_start(event)) return {.next = kIdle};
  const bool passive = event == kManualStartWithPassiveTcpEstablishment ||
                       event == kAutomaticStartWithPassiveTcpEstablishment ||
                       event == kAutomaticStartWithDampingAndPassiveTcpEstablishment;
  return {.next = passive ? kActive : kConnect,
          .retry_counter = RetryCounter::kReset,
          .start_connect_retry = true,
          .connect = !passive};
}

Transition in_connect_or_active(State state, Event event, FsmOptions options) {
  const bool delaying = options.delay_open_timer_running;
  const auto if_allowed = [&](Notify notify) {
    return options.send_notification_without_open ? notify : Notify::kNothing;
  };
  switch (event) {
    case kManualStop:
      return to_idle(state == kActive && delaying ? if_allowed(Notify::kCease) : Notify::kNothing,
                     RetryCounter::kReset);
    case kConnectRetryTimerExpires:
      return {
          .next = kConnect, .drop_connection = true, .start_connect_retry = true, .connect = true};
    case kDelayOpenTimerExpires:
      return kSendOpen;
    case kTcpCrAcked:
    case kTcpConnectionConfirmed:
      return options.delay_open ? Transition{.next = state, .start_delay_open = true} : kSendOpen;
    case kTcpConnectionFails:
      if (state == kActive) return to_idle(Notify::kNothing);
      return delaying ? kListenAgain : to_idle(Notify::kNothing, RetryCounter::kKeep);
    case kBgpOpenWithDelayOpenTimerRunning:
      return {.next = kOpenConfirm,
              .send_open = true,
              .send_keepalive = true,
              .hold_timer = HoldTimer::kNegotiated};
    case kBgpHeaderErr:
    case kBgpOpenMsgErr:
      return to_idle(if_allowed(Notify::kMessageError));
    case kNotifMsgVerErr:
      return to_idle(Notify::kNothing, delaying ? RetryCounter::kKeep : RetryCounter::kIncrement);
    default:
      return to_idle(Notify::kNothing);
  }
}

// What OpenSent, OpenConfirm and Established have in common.
Transition once_connected(State state, Event event) {
  switch (event) {
    case kManualStop:
      return to_idle(Notify::kCease, RetryCounter::kReset);
    case kAutomaticStop:
    case kOpenCollisionDump:
      return to_idle(Notify::kCease);
    case kHoldTimerExpires:
      return to_idle(Notify::kHoldTimerExpired);
    case kTcpCrAcked:
    case kTcpConnectionConfirmed:
      return {.next = state};  // A second connection has an FSM of its own.
    // For Established, 8.2.2 lists these under FSM error, but 6.1 and 6.2 demand their own codes.
    case kBgpHeaderErr:
    case kBgpOpenMsgErr:
      return to_idle(Notify::kMessageError);
    case kNotifMsgVerErr:
      return to_idle(Notify::kNothing,
                     state == kEstablished ? RetryCounter::kIncrement : RetryCounter::kKeep);
    // For OpenSent, 8.2.2 answers with an FSM error, but 6.4 forbids answering a NOTIFICATION.
    case kNotifMsg:
    case kTcpConnectionFails:
      return to_idle(Notify::kNothing);
    default:
      return to_idle(Notify::kFsmError);
  }
}

Transition in_open_sent(Event event) {
  switch (event) {
    case kTcpConnectionFails:
      return kListenAgain;
    case kBgpOpen:
      return {.next = kOpenConfirm, .send_keepalive = true, .hold_timer = HoldTimer::kNegotiated};
    default:
      return once_connected(kOpenSent, event);
  }
}

Transition in_open_confirm_or_established(State state, Event event) {
  if (event == kKeepaliveTimerExpires) return {.next = state, .send_keepalive = true};
  if (event == kKeepAliveMsg || (event == kUpdateMsg && state == kEstablished)) {
    return {.next = kEstablished, .hold_timer = HoldTimer::kNegotiated};
  }
  if (event == kUpdateMsgErr && state == kEstablished) return to_idle(Notify::kMessageError);
  return once_connected(state, event);
}

}  // namespace

Transition transition(State state, Event event, FsmOptions options) {
  if (state == kIdle) return in_idle(event);
  if (is_start(event) || event == kTcpConnectionValid || event == kTcpCrInvalid)
    return {.next = state};
  if (state == kConnect || state == kActive) return in_connect_or_active(state, event, options);
  if (state == kOpenSent) return in_open_sent(event);
  return in_open_confirm_or_established(state, event);
}

std::string_view to_string(State state) {
  constexpr std::array<std::string_view, 6> kNames{"Idle",     "Connect",     "Active",
                                                   "OpenSent", "OpenConfirm", "Established"};
  return kNames.at(raw(state));
}

std::string_view to_string(Event event) {
  constexpr std::array<std::string_view, 29> kNames{
      "ManualStart",
      "ManualStop",
      "AutomaticStart",
      "ManualStart_with_PassiveTcpEstablishment",
      "AutomaticStart_with_PassiveTcpEstablishment",
      "AutomaticStart_with_DampPeerOscillations",
      "AutomaticStart_with_DampPeerOscillations_and_PassiveTcpEstablishment",
      "AutomaticStop",
      "ConnectRetryTimer_Expires",
      "HoldTimer_Expires",
      "KeepaliveTimer_Expires",
      "DelayOpenTimer_Expires",
      "IdleHoldTimer_Expires",
      "TcpConnection_Valid",
      "Tcp_CR_Invalid",
      "Tcp_CR_Acked",
      "TcpConnectionConfirmed",
      "TcpConnectionFails",
      "BGPOpen",
      "BGPOpen_with_DelayOpenTimer_running",
      "BGPHeaderErr",
      "BGPOpenMsgErr",
      "OpenCollisionDump",
      "NotifMsgVerErr",
      "NotifMsg",
      "KeepAliveMsg",
      "UpdateMsg",
      "UpdateMsgErr",
      "OpenConfirmMsg"};
  return kNames.at(raw(event) - 1U);
}

}  // namespace reconverge::bgp

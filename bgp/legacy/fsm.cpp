#include "bgp/legacy/fsm.hpp"

namespace reconverge::bgp::legacy {
namespace {

using enum Event;
using enum State;

constexpr Transition kListenAndRetry{
    .next = kActive, .drop_connection = true, .start_connect_retry = true};

constexpr Transition close(Notify notify = Notify::kNothing) {
  return {.next = kIdle, .notify = notify, .drop_connection = true};
}

// BGP-1 has no Connect: it opens its connections from Active.
Transition bgp1_unconnected(State state, Event event) {
  Transition step = bgp::transition(state, event);
  if (state == kActive && event == kTcpConnectionFails) step = kListenAndRetry;
  if (step.next == kConnect) step.next = kActive;
  return step;
}

Transition bgp1_connected(State state, Event event) {
  if (is_start(event) || event == kTcpConnectionValid || event == kTcpCrInvalid) {
    return {.next = state};
  }
  switch (event) {
    case kKeepaliveTimerExpires:
      return {.next = state, .send_keepalive = true};
    case kManualStop:
    case kAutomaticStop:
      return close(state == kEstablished ? Notify::kCease : Notify::kNothing);
    case kBgpHeaderErr: {
      Transition step = state == kOpenSent ? kListenAndRetry : close();
      step.notify = Notify::kMessageError;
      return step;
    }
    case kBgpOpenMsgErr:
      return close(Notify::kMessageError);
    case kBgpOpen:
      if (state != kOpenSent) return close();
      return {
          .next = kOpenConfirm, .send_open_confirm = true, .hold_timer = HoldTimer::kNegotiated};
    case kOpenConfirmMsg:
      return state == kOpenConfirm ? Transition{.next = kEstablished} : close();
    case kKeepAliveMsg:
    case kUpdateMsg:
    case kUpdateMsgErr:  // It is reported, and the session goes on.
      if (state != kEstablished) return close();
      return {.next = state,
              .notify = event == kUpdateMsgErr ? Notify::kMessageError : Notify::kNothing,
              .hold_timer = HoldTimer::kNegotiated};
    default:
      return close();
  }
}

}  // namespace

Transition transition(std::uint8_t version, State state, Event event, FsmOptions options) {
  if (version == 1) {
    return state < kOpenSent ? bgp1_unconnected(state, event) : bgp1_connected(state, event);
  }
  if (version < 4 && (state == kConnect || state == kActive) && event == kTcpConnectionFails) {
    return kListenAndRetry;
  }
  return bgp::transition(state, event, options);
}

}  // namespace reconverge::bgp::legacy

// The finite state machine of RFC 4271 8.2.2, as a function without side effects.
#pragma once

#include <cstdint>
#include <string_view>

namespace reconverge::bgp {

/// In the order in which a session passes through them.
enum class State : std::uint8_t { kIdle, kConnect, kActive, kOpenSent, kOpenConfirm, kEstablished };

/// Under their numbers in 8.1.
enum class Event : std::uint8_t {
  kManualStart = 1,
  kManualStop = 2,
  kAutomaticStart = 3,
  kAutomaticStartWithPassiveTcpEstablishment = 5,
  kAutomaticStop = 8,
  kConnectRetryTimerExpires = 9,
  kHoldTimerExpires = 10,
  kKeepaliveTimerExpires = 11,
  kIdleHoldTimerExpires = 13,
  kTcpCrAcked = 16,
  kTcpConnectionConfirmed = 17,
  kTcpConnectionFails = 18,
  kBgpOpen = 19,
  kBgpHeaderErr = 21,
  kBgpOpenMsgErr = 22,
  kOpenCollisionDump = 23,
  kNotifMsgVerErr = 24,
  kNotifMsg = 25,
  kKeepAliveMsg = 26,
  kUpdateMsg = 27,
  kUpdateMsgErr = 28,
};

/// The names that the RFC gives them.
std::string_view to_string(State state);
std::string_view to_string(Event event);

/// Which NOTIFICATION a transition sends.
enum class Notify : std::uint8_t { kNothing, kCease, kHoldTimerExpired, kFsmError, kMessageError };

enum class RetryCounter : std::uint8_t { kKeep, kReset, kIncrement };
enum class HoldTimer : std::uint8_t { kKeep, kLargeValue, kNegotiated };

/// What to do, in the order of the members. Dropping the connection stops all of its timers.
struct Transition {
  State next = State::kIdle;
  Notify notify = Notify::kNothing;
  bool drop_connection = false;
  RetryCounter retry_counter = RetryCounter::kKeep;
  bool start_connect_retry = false;
  bool connect = false;
  bool send_open = false;  // Stops the ConnectRetryTimer.
  bool send_keepalive = false;
  HoldTimer hold_timer = HoldTimer::kKeep;
};

Transition transition(State state, Event event);

}  // namespace reconverge::bgp

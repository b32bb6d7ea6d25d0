#pragma once

#include <algorithm>

#include "bgp/state.hpp"
#include "bgp/support/hash.hpp"

namespace reconverge::bgp {

/// RFC 4271 section 10: a fresh random factor each time that a timer is set.
inline Duration jittered(Duration base, Jitter jitter, std::uint64_t random) {
  const auto times = [&](std::uint32_t factor) {
    const auto whole = static_cast<std::uint64_t>(base.count()) / Jitter::kOne;
    const auto part = static_cast<std::uint64_t>(base.count()) % Jitter::kOne;
    return (whole * factor) + (part * factor / Jitter::kOne);
  };
  const std::uint64_t low = times(jitter.low);
  const std::uint64_t spread = times(jitter.high) - low;
  const std::uint64_t value = low + scale_random(random, spread + 1);
  return Duration(std::max<std::uint64_t>(value, 1));
}

inline Duration jittered(const Context& speaker, PeerId peer, Timer timer, Duration base) {
  return jittered(base, speaker.settings(peer).jitter, speaker.host.draw(peer, timer));
}

/// 4.4: a third of the hold time, and never more than one a second.
inline Duration keepalive_interval(Duration hold_time, Jitter jitter, std::uint64_t random) {
  return std::max<Duration>(jittered(hold_time / 3, jitter, random), std::chrono::seconds(1));
}

/// There is none if the hold time is zero.
inline void restart_keepalive_timer(const Context& speaker, ConnectionId id) {
  const Connection& connection = speaker.connection(id);
  const Duration hold_time = connection.version == kBgp4
                                 ? std::chrono::seconds(connection.hold_time)
                                 : speaker.settings(id.peer).hold_time;
  if (hold_time == Duration{}) return;
  speaker.host.arm(id, Timer::kKeepalive,
                   keepalive_interval(hold_time, speaker.settings(id.peer).jitter,
                                      speaker.host.draw(id.peer, Timer::kKeepalive)));
}

}  // namespace reconverge::bgp

#pragma once

#include <algorithm>

#include "bgp/state.hpp"
#include "bgp/support/hash.hpp"

namespace reconverge::bgp {

/// RFC 4271 section 10: a fresh random factor each time that a timer is set.
inline Duration jittered(const Context& speaker, PeerId peer, Timer timer, Duration base) {
  const Jitter jitter = speaker.settings(peer).jitter;
  const auto times = [&](std::uint32_t factor) {
    const auto whole = static_cast<std::uint64_t>(base.count()) / Jitter::kOne;
    const auto part = static_cast<std::uint64_t>(base.count()) % Jitter::kOne;
    return (whole * factor) + (part * factor / Jitter::kOne);
  };
  const std::uint64_t low = times(jitter.low);
  const std::uint64_t spread = times(jitter.high) - low;
  const std::uint64_t value = low + scale_random(speaker.host.draw(peer, timer), spread + 1);
  return Duration(std::max<std::uint64_t>(value, 1));
}

/// 4.4: a third of the hold time, never more than one a second, and none if the hold time is zero.
inline void restart_keepalive_timer(const Context& speaker, ConnectionId id) {
  const Connection& connection = speaker.connection(id);
  const Duration hold_time = connection.version == kBgp4
                                 ? std::chrono::seconds(connection.hold_time)
                                 : speaker.settings(id.peer).hold_time;
  if (hold_time == Duration{}) return;
  const Duration interval = jittered(speaker, id.peer, Timer::kKeepalive, hold_time / 3);
  speaker.host.arm(id, Timer::kKeepalive, std::max<Duration>(interval, std::chrono::seconds(1)));
}

}  // namespace reconverge::bgp

#pragma once

#include <compare>
#include <cstdint>

#include "bgp/support/ids.hpp"

namespace reconverge::bgp {

/// Numbers the peers of one speaker.
enum class PeerId : std::uint32_t {};
enum class PrefixId : std::uint32_t {};
enum class AttributesId : std::uint32_t {};

/// Where a speaker's own routes come from.
inline constexpr PeerId kSelf{raw(kNone<PeerId>) - 1};
inline constexpr AttributesId kNoRoute = kNone<AttributesId>;

/// An entry of the Loc-RIB.
struct Route {
  PeerId peer = kNone<PeerId>;
  AttributesId attributes = kNoRoute;

  bool exists() const { return attributes != kNoRoute; }
  bool operator==(const Route&) const = default;
};

/// What a route is received as. Without add-path, the identifier is 0.
struct PathKey {
  PrefixId prefix{};
  PeerId peer{};
  std::uint32_t path_id = 0;

  auto operator<=>(const PathKey&) const = default;
};

/// An entry of the Adj-RIBs-In. It is kept as received, so that a new policy needs no reset.
struct AdjRibInEntry {
  PeerId peer{};
  AttributesId received = kNoRoute;
  AttributesId accepted = kNoRoute;  // After import, unless that refused it.
};

/// An entry of the Adj-RIBs-Out.
struct AdjRibOutEntry {
  AttributesId wanted = kNoRoute;
  AttributesId sent = kNoRoute;
  std::uint32_t peer_number : 24 = 0;
  bool held : 1 = false;            // In the peer's list of changes that wait for a timer.
  bool paced : 1 = false;           // A per-prefix MRAI timer runs.
  bool fresh : 1 = false;           // In the speaker's list for the next send_pending.
  bool own_change : 1 = false;      // The change arose in our own AS (9.2.1.2).
  bool past_timers : 1 = false;     // Its turn had come, but TCP had no room.
  bool withdraw_first : 1 = false;  // RFC 1163 section 10
  bool queued : 1 = false;          // In the peer's backlog.
  bool asked_again : 1 = false;     // By a ROUTE-REFRESH.

  static AdjRibOutEntry for_peer(PeerId peer) { return {.peer_number = raw(peer) & 0xff'ffffU}; }
  PeerId peer() const { return PeerId{peer_number}; }
  bool pending() const { return wanted != sent || asked_again; }
};

static_assert(sizeof(AdjRibOutEntry) == 12);

}  // namespace reconverge::bgp

// Which routes a speaker takes in and passes on, and how it changes them. These functions change
// no state, so that an explanation can run them again.
#pragma once

#include <cstdint>
#include <optional>

#include "bgp/state.hpp"

namespace reconverge::bgp {

enum class Refusal : std::uint8_t {
  kNone,
  kAsLoop,
  kOriginatorLoop,
  kClusterLoop,
  kOwnNextHop,
  kImportPolicy,
  kUnresolvable,
  kTooLarge,
  kNoAdvertise,
  kNoExport,
  kRelationship,
  kInternalRoute,
  kCameFromPeer,
  kSenderLoop,
  kExportPolicy,
};

struct Ruling {
  Refusal refusal = Refusal::kNone;
  std::optional<std::size_t> term;  // Of the policy that refused, unless it ran off its end.

  bool passed() const { return refusal == Refusal::kNone; }
};

/// The checks on a received route that depend on who we are.
Refusal check_received(View speaker, PeerId from, AttributesId received);

/// Phase 1 of the decision process (9.1.1).
Ruling apply_import(View speaker, PeerId from, Prefix prefix, PathAttributes& attributes);

/// The route as the decision process sees it, unless its next hop does not resolve (9.1.2.1).
std::optional<Candidate> make_candidate(View speaker, Route route);
/// For a route that the speaker does not hold.
std::optional<Candidate> make_candidate(View speaker, Route route,
                                        std::optional<std::uint64_t> igp_cost);

/// Whether a next hop is other than the far end of an external session's link.
bool needs_resolving(View speaker, Route route);

/// Phase 3 (9.1.3), as far as it is the same for all peers with these settings.
Ruling apply_export(View speaker, const SessionConfig& to, Prefix prefix, Route best,
                    PathAttributes& attributes);

/// apply_import and apply_export on stored attributes. They give kNoRoute for a refusal.
AttributesId import_route(View speaker, AttributeTable& table, PeerId from, Prefix prefix,
                          AttributesId received);
AttributesId export_route(View speaker, AttributeTable& table, PeerId to, Prefix prefix,
                          Route best);

/// The checks on an exported route that differ from peer to peer.
Refusal check_outgoing(View speaker, PeerId to, Prefix prefix, Route best, AttributesId exported);

}  // namespace reconverge::bgp

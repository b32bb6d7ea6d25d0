// Graceful restart (RFC 4724), for the speaker that restarts and for its peers.
#pragma once

#include "bgp/state.hpp"

namespace reconverge::bgp {

RestartOffer make_restart_offer(View speaker, PeerId peer);

/// Both for a session that has agreed on graceful restart. The second only after a failure of TCP.
void resume_gracefully(const Context& speaker, PeerId peer);
void keep_stale_routes(const Context& speaker, PeerId peer);

void drop_stale_routes(const Context& speaker, PeerId peer, FamilySet families = FamilySet::all());

void receive_end_of_rib(const Context& speaker, PeerId peer, Family family);
/// To the peers that have now been sent all routes.
void send_ends_of_rib(const Context& speaker);

/// Before a restart: keeps the Loc-RIB, if any session has graceful restart.
void defer_selection(const Context& speaker);
void start_deferral_timer(const Context& speaker);
/// For a peer that has come back without graceful restart.
void stop_waiting_for(const Context& speaker, PeerId peer);

/// For all kinds but kReuse.
void handle_restart_alarm(const Context& speaker, const Alarm& alarm);

}  // namespace reconverge::bgp

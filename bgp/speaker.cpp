#include "bgp/speaker.hpp"

#include "bgp/rib/adj_rib_out.hpp"
#include "bgp/rib/advertiser.hpp"
#include "bgp/rib/rib.hpp"
#include "bgp/session/look_ahead.hpp"
#include "bgp/session/receive.hpp"
#include "bgp/session/session.hpp"
#include "bgp/support/text.hpp"

namespace reconverge::bgp {

void Speaker::power_on() {
  context_.self.running = true;
  decide_all(context_);
}

void Speaker::power_off() {
  context_.self.running = false;
  decide_all(context_);  // First, so that the routes go at once and not peer by peer.
  for (const PeerId peer : context_.self.peers.ids()) {
    cut_off(peer);
    clear_halt(peer);
  }
}

void Speaker::start(PeerId peer) { start_peer(context_, peer); }

void Speaker::clear_halt(PeerId peer) { context_.self.peers[peer].halted = false; }

void Speaker::stop(PeerId peer) { stop_peer(context_, peer); }

void Speaker::reset(PeerId peer) {
  for (std::uint8_t slot = 0; slot < kSlotsPerPeer; ++slot) {
    handle_event(context_, {peer, slot}, Event::kManualStop);
  }
}

void Speaker::cut_off(PeerId peer) {
  Peer& lost = context_.self.peers[peer];
  if (lost.enabled && !context_.settings(peer).allow_automatic_start) lost.halt();
  lost.enabled = false;
  for (std::uint8_t slot = 0; slot < kSlotsPerPeer; ++slot) {
    if (context_.connection({peer, slot}).has_tcp) connection_failed({peer, slot});
  }
  stop(peer);
}

void Speaker::set_policies(PeerId peer, PolicyId import_policy, PolicyId export_policy) {
  SessionConfig settings = context_.settings(peer);
  settings.import_policy = import_policy;
  settings.export_policy = export_policy;
  context_.self.peers[peer].config.session = context_.tables.configs.intern(settings);
  if (!context_.self.peers[peer].established()) return;
  reimport(context_, peer);
  export_all_to(context_, peer);
  enforce_prefix_limit(context_, peer);
}

void Speaker::originate(Prefix prefix, const AttributeChanges& changes) {
  PathAttributes attributes;
  attributes.local_pref = kDefaultLocalPref;
  changes.apply(attributes);
  const AttributesId id = context_.tables.attributes.intern(attributes);
  if (id == kNoRoute) throw InputError("the attributes of ", prefix, " fit into no message");
  originate(prefix, id);
}

void Speaker::originate(Prefix prefix, AttributesId attributes) {
  learn_route(context_, kSelf, context_.tables.prefixes.intern(prefix), attributes);
}

void Speaker::withdraw(Prefix prefix) {
  forget_route(context_, kSelf, context_.tables.prefixes.find(prefix));
}

std::optional<ConnectionId> Speaker::accept(PeerId peer) {
  return accept_connection(context_, peer);
}

void Speaker::connected(ConnectionId connection) {
  const bool outgoing = context_.connection(connection).outgoing;
  handle_event(context_, connection,
               outgoing ? Event::kTcpCrAcked : Event::kTcpConnectionConfirmed);
}

void Speaker::connection_failed(ConnectionId connection) {
  handle_event(context_, connection, Event::kTcpConnectionFails);
}

std::size_t Speaker::receive(ConnectionId connection, Bytes stream) {
  return receive_message(context_, connection, stream);
}

void Speaker::look_ahead(ConnectionId connection, Bytes stream) {
  prefetch_for_updates(context_, connection, stream);
}

void Speaker::writable(ConnectionId connection) { release_held(context_.self, connection.peer); }

void Speaker::timer_expired(ConnectionId connection, Timer timer) {
  handle_expiry(context_, connection, timer);
}

void Speaker::timer_expired(const PacingTimer& timer) {
  pacing_timer_expired(context_.self, timer);
}

void Speaker::igp_changed() { resolve_next_hops(context_); }

void Speaker::send_pending() {
  if (context_.self.has_stale_dependents) update_dependents(context_);
  if (!context_.self.fresh.empty()) bgp::send_pending(context_);
}

Obstacle Speaker::explain_silence(PeerId peer, PrefixId prefix) {
  return bgp::explain_silence(context_, peer, prefix);
}

}  // namespace reconverge::bgp

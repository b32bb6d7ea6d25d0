#include "bgp/session/receive.hpp"

#include <algorithm>

#include "bgp/rib/rib.hpp"
#include "bgp/session/session.hpp"
#include "bgp/wire/open.hpp"
#include "bgp/wire/update.hpp"

namespace reconverge::bgp {
namespace {

// The checks of 6.2 that need configuration.
void check_open(const Context& speaker, PeerId peer, const Open& open, bool four_octets) {
  const Asn configured = speaker.self.peers[peer].config.asn;
  // RFC 6793 4.2.1: without the capability, a large AS number shows as AS_TRANS.
  const Asn expected = four_octets || configured <= kLargestTwoOctetAsn ? configured : kAsTrans;
  const Asn claimed = four_octets ? open.four_octet_asn.value_or(Asn{}) : open.my_autonomous_system;
  if (claimed != expected) throw ProtocolError(Error::kBadPeerAs);
  // RFC 6286 2.2: identifiers need to differ only within an AS.
  if (speaker.settings(peer).internal && open.identifier == speaker.self.config.identifier) {
    throw ProtocolError(Error::kBadBgpIdentifier);
  }
}

// 6.8: which connection must go, now that an OPEN has come in on `id`.
std::optional<ConnectionId> collision_loser(const Context& speaker, ConnectionId id) {
  const Connection& arriving = speaker.connection(id);
  const Connection& existing = speaker.connection(id.other());
  if (existing.state == State::kEstablished) return id;
  if (existing.state != State::kOpenConfirm) return std::nullopt;
  // RFC 6286 2.3: the AS number decides between equal identifiers.
  const SpeakerConfig& own = speaker.self.config;
  const bool we_are_higher = std::pair(own.identifier, own.asn) >
                             std::pair(arriving.identifier, speaker.self.peers[id.peer].config.asn);
  // The connection that the higher speaker initiated survives.
  const bool keep_arriving =
      arriving.outgoing == existing.outgoing ? !we_are_higher : arriving.outgoing == we_are_higher;
  return keep_arriving ? id.other() : id;
}

void receive_open(const Context& speaker, ConnectionId id, Bytes message) {
  const Open open = decode_open(message);
  const SessionConfig& settings = speaker.settings(id.peer);
  const bool four_octets = settings.four_octet_asn && open.four_octet_asn;
  check_open(speaker, id.peer, open, four_octets);
  Connection& connection = speaker.connection(id);
  if (connection.state == State::kOpenSent) {
    connection.identifier = open.identifier;
    connection.four_octet_asn = four_octets;
    connection.hold_time = std::min(
        open.hold_time, static_cast<std::uint16_t>(settings.hold_time / std::chrono::seconds(1)));
    if (const auto loser = collision_loser(speaker, id)) {
      handle_event(speaker, *loser, Event::kOpenCollisionDump);
      if (loser->slot == id.slot) return;
    }
  }
  handle_event(speaker, id, Event::kBgpOpen);
}

void receive_update(const Context& speaker, ConnectionId id, Bytes message) {
  Tables& tables = speaker.tables;
  const Encoding encoding = speaker.connection(id).encoding();
  const Update update = decode_update(message);
  AttributesId attributes = kNoRoute;
  if (!update.announced.empty()) {
    attributes = tables.attributes.read(
        update.attributes, encoding, speaker.self.peers[id.peer].config.address, tables.shortcuts);
  } else if (!update.attributes.empty()) {
    decode_attributes(update.attributes, encoding, false);  // They must still be well-formed.
  }
  handle_event(speaker, id, Event::kUpdateMsg);
  if (speaker.connection(id).state != State::kEstablished) return;

  // 4.3: a prefix that is in both fields counts as announced, which this order ensures.
  update.withdrawn.for_each(
      [&](Prefix prefix) { forget_route(speaker, id.peer, tables.prefixes.find(prefix)); });
  update.announced.for_each([&](Prefix prefix) {
    learn_route(speaker, id.peer, tables.prefixes.intern(prefix), attributes);
  });
}

Event event_for(const Notification& error) {
  constexpr unsigned kMessageHeaderError = 1;
  constexpr unsigned kOpenMessageError = 2;
  if (error.code() == kMessageHeaderError) return Event::kBgpHeaderErr;
  return error.code() == kOpenMessageError ? Event::kBgpOpenMsgErr : Event::kUpdateMsgErr;
}

void dispatch(const Context& speaker, ConnectionId id, Bytes message) {
  switch (type_of(message)) {
    case MessageType::kOpen:
      receive_open(speaker, id, message);
      break;
    case MessageType::kUpdate:
      receive_update(speaker, id, message);
      break;
    case MessageType::kNotification: {
      const bool version = decode_notification(message).error == Error::kUnsupportedVersionNumber;
      handle_event(speaker, id, version ? Event::kNotifMsgVerErr : Event::kNotifMsg);
      break;
    }
    case MessageType::kKeepalive:
      handle_event(speaker, id, Event::kKeepAliveMsg);
      break;
  }
}

}  // namespace

std::size_t receive_message(const Context& speaker, ConnectionId id, Bytes stream) {
  try {
    const Bytes message = first_message(stream);
    if (!message.empty()) dispatch(speaker, id, message);
    return message.size();
  } catch (const ProtocolError& error) {
    handle_event(speaker, id, event_for(error.notification()), &error.notification());
    return stream.size();
  }
}

}  // namespace reconverge::bgp

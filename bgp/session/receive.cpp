#include "bgp/session/receive.hpp"

#include "bgp/inspect.hpp"
#include "bgp/legacy/bgp2.hpp"
#include "bgp/legacy/exchange.hpp"
#include "bgp/rib/rib.hpp"
#include "bgp/session/open_exchange.hpp"
#include "bgp/session/session.hpp"
#include "bgp/wire/update.hpp"

namespace reconverge::bgp {
namespace {

constexpr Prefix kMulticast{Ipv4Address{0xe000'0000}, 4};

void receive_open(const Context& speaker, ConnectionId id, Bytes message) {
  const std::uint8_t version = message[kHeaderSize];
  // Negotiation needs our refusal to be heard, and a NOTIFICATION may only follow an OPEN.
  if (speaker.connection(id).delays_open && !speaker.settings(id.peer).versions.has(version)) {
    handle_event(speaker, id, Event::kDelayOpenTimerExpires);
  }
  check_version(speaker, id.peer, version);
  accept_open(speaker, id,
              version == kBgp4 ? decode_open(message) : legacy::bgp2::decode_open(message));
}

AttributesId read_attributes(const Context& speaker, ConnectionId id, const Update& update) {
  Tables& tables = speaker.tables;
  const Encoding encoding = speaker.connection(id).encoding();
  if (update.announced.empty()) {
    // They must still be well-formed.
    if (!update.attributes.empty()) decode_attributes(update.attributes, encoding, false);
    return kNoRoute;
  }
  const PeerConfig& peer = speaker.self.peers[id.peer].config;
  const AttributesId attributes =
      tables.attributes.read(update.attributes, encoding, peer.address, tables.shortcuts);
  const SessionConfig& settings = speaker.settings(id.peer);
  if (settings.enforce_first_as && !settings.internal &&
      tables.attributes[attributes].first_asn != peer.asn) {
    throw ProtocolError(Error::kMalformedAsPath);  // 6.3
  }
  return attributes;
}

void receive_update(const Context& speaker, ConnectionId id, Bytes message) {
  PrefixTable& prefixes = speaker.tables.prefixes;
  const Update update = decode_update(message);
  const AttributesId attributes = read_attributes(speaker, id, update);
  handle_event(speaker, id, Event::kUpdateMsg);
  if (speaker.connection(id).state != State::kEstablished) return;

  // 4.3: a prefix that is in both fields counts as announced, which this order ensures.
  update.withdrawn.for_each(
      [&](Prefix prefix) { forget_route(speaker, id.peer, prefixes.find(prefix)); });
  update.announced.for_each([&](Prefix prefix) {
    if (kMulticast.contains(prefix)) {  // 6.3
      speaker.host.notice({NoticeKind::kRouteIgnored, id.peer, prefix, "it is a multicast prefix"});
    } else {
      learn_route(speaker, id.peer, prefixes.intern(prefix), attributes);
    }
  });
  enforce_prefix_limit(speaker, id.peer);
}

void receive_notification(const Context& speaker, ConnectionId id, Bytes message) {
  const Notification notification = decode_notification(message);
  const bool version = notification.error == Error::kUnsupportedVersionNumber;
  note_refused_version(speaker, id.peer, notification);
  handle_event(speaker, id, version ? Event::kNotifMsgVerErr : Event::kNotifMsg);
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
      if (speaker.connection(id).version == kBgp4) {
        receive_update(speaker, id, message);
      } else {
        legacy::receive_update(speaker, id, message);
      }
      break;
    case MessageType::kNotification:
      receive_notification(speaker, id, message);
      break;
    case MessageType::kKeepalive:
      handle_event(speaker, id, Event::kKeepAliveMsg);
      break;
  }
}

}  // namespace

void reject_message(const Context& speaker, ConnectionId id, Event event,
                    const Notification& answer) {
  speaker.host.notice(
      {NoticeKind::kProtocolError, id.peer, std::nullopt,
       "its message is refused: " + describe(answer, speaker.connection(id).version)});
  handle_event(speaker, id, event, &answer);
}

std::size_t receive_message(const Context& speaker, ConnectionId id, Bytes stream) {
  if (speaker.connection(id).version == 1) return legacy::receive_bgp1(speaker, id, stream);
  try {
    const Bytes message = first_message(stream, speaker.settings(id.peer).versions);
    if (!message.empty()) dispatch(speaker, id, message);
    return message.size();
  } catch (const ProtocolError& error) {
    reject_message(speaker, id, event_for(error.notification()), error.notification());
    return stream.size();
  }
}

}  // namespace reconverge::bgp

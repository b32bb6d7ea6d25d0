#include "bgp/session/receive.hpp"

#include "bgp/inspect.hpp"
#include "bgp/legacy/bgp2.hpp"
#include "bgp/legacy/exchange.hpp"
#include "bgp/rib/adj_rib_out.hpp"
#include "bgp/session/open_exchange.hpp"
#include "bgp/session/receive_update.hpp"
#include "bgp/session/session.hpp"

namespace reconverge::bgp {
namespace {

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

// RFC 2918 section 4: one for a family that was not agreed on is ignored.
void receive_route_refresh(const Context& speaker, ConnectionId id, Bytes message) {
  handle_event(speaker, id, Event::kUpdateMsg);
  const std::optional<Family> family = decode_route_refresh(message);
  if (family && speaker.connection(id).state == State::kEstablished)
    advertise_again(speaker, id.peer, *family);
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
    case MessageType::kRouteRefresh:
      receive_route_refresh(speaker, id, message);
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
    const SessionConfig& settings = speaker.settings(id.peer);
    const Bytes message = first_message(stream, settings.versions,
                                        {settings.extended_messages, settings.route_refresh});
    if (!message.empty()) dispatch(speaker, id, message);
    return message.size();
  } catch (const ProtocolError& error) {
    reject_message(speaker, id, event_for(error.notification()), error.notification());
    return stream.size();
  }
}

}  // namespace reconverge::bgp

#include "bgp/wire/message.hpp"

#include <algorithm>
#include <array>

#include "bgp/support/ids.hpp"
#include "bgp/wire/notification.hpp"

namespace reconverge::bgp {
namespace {

constexpr auto kMarker = [] {
  std::array<std::uint8_t, kMarkerSize> marker{};
  marker.fill(0xff);
  return marker;
}();

}  // namespace

Bytes first_message(Bytes stream, Framing framing) {
  if (stream.size() < kHeaderSize) return {};
  if (!std::equal(kMarker.begin(), kMarker.end(), stream.begin())) {
    throw ProtocolError(Error::kConnectionNotSynchronized);
  }
  const Bytes length_field = stream.subspan(kMarkerSize, 2);
  const std::size_t length = Reader(length_field).u16();
  const auto require_length = [&](std::size_t least, std::size_t most) {
    if (length < least || length > most) {
      throw ProtocolError(Error::kBadMessageLength, length_field);
    }
  };
  const std::size_t longest = framing.extended_messages ? kMaxExtendedSize : kMaxMessageSize;
  require_length(kHeaderSize, longest);
  switch (type_of(stream)) {
    case MessageType::kOpen:
      require_length(framing.shortest_open, kMaxMessageSize);
      break;
    case MessageType::kUpdate:
      require_length(23, longest);
      break;
    case MessageType::kNotification:
      require_length(21, longest);
      break;
    case MessageType::kKeepalive:
      require_length(kHeaderSize, kHeaderSize);
      break;
    case MessageType::kRouteRefresh:
      if (framing.route_refresh) {
        require_length(23, longest);
        break;
      }
      [[fallthrough]];
    default:
      throw ProtocolError(Error::kBadMessageType, stream.subspan(kHeaderSize - 1, 1));
  }
  return stream.size() < length ? Bytes{} : stream.first(length);
}

void begin_message(MessageType type, Buffer& out) {
  out.resize(kHeaderSize);
  std::ranges::copy(kMarker, out.begin());
  out.back() = raw(type);
}

void finish_message(Buffer& out) { patch_number(out, kMarkerSize, 2, out.size()); }

void encode_keepalive(Buffer& out) {
  begin_message(MessageType::kKeepalive, out);
  finish_message(out);
}

void encode_route_refresh(Family family, Buffer& out) {
  begin_message(MessageType::kRouteRefresh, out);
  put_family(out, family, Padding::kReservedOctet);
  finish_message(out);
}

std::optional<Family> decode_route_refresh(Bytes message) {
  Reader body(message.subspan(kHeaderSize));
  return take_family(body, Padding::kReservedOctet);
}

}  // namespace reconverge::bgp

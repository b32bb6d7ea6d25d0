// The message header (RFC 4271 4.1), and with it the framing of a byte stream.
#pragma once

#include <cstddef>
#include <cstdint>

#include "bgp/wire/nlri.hpp"

namespace reconverge::bgp {

inline constexpr std::size_t kMarkerSize = 16;
inline constexpr std::size_t kHeaderSize = 19;
inline constexpr std::size_t kShortestOpen = 29;
inline constexpr std::size_t kMaxMessageSize = 4096;
inline constexpr std::size_t kMaxExtendedSize = 65535;  // RFC 8654

enum class MessageType : std::uint8_t {
  kOpen = 1,
  kUpdate = 2,
  kNotification = 3,
  kKeepalive = 4,
  kRouteRefresh = 5,  // RFC 2918
};

/// What a speaker has offered to take, beyond RFC 4271.
struct Framing {
  bool extended_messages = false;
  bool route_refresh = false;
  std::size_t shortest_open = kShortestOpen;
};

/// The first message of `stream`, or nothing if it is not all there yet.
/// Throws ProtocolError as soon as the header is complete and wrong (6.1).
/// The decoders take what this returns, and rely on its minimum lengths.
Bytes first_message(Bytes stream, Framing framing = {});

inline MessageType type_of(Bytes message) {
  return static_cast<MessageType>(message[kHeaderSize - 1]);
}

/// Replaces the content of `out` with a header, whose length finish_message fills in.
void begin_message(MessageType type, Buffer& out);
void finish_message(Buffer& out);

void encode_keepalive(Buffer& out);

void encode_route_refresh(Family family, Buffer& out);
/// Gives nothing for a family that we do not know.
std::optional<Family> decode_route_refresh(Bytes message);

}  // namespace reconverge::bgp

// The messages of BGP-1 (RFC 1105 section 3). The decoders throw ProtocolError.
#pragma once

#include <span>
#include <string>

#include "bgp/legacy/routes.hpp"
#include "bgp/wire/notification.hpp"
#include "bgp/wire/open.hpp"

namespace reconverge::bgp::legacy::bgp1 {

enum class Type : std::uint8_t { kOpen = 1, kUpdate, kNotification, kKeepalive, kOpenConfirm };

// An Error holds the opcode.
inline constexpr Error kLinkTypeError{1};
inline constexpr Error kUnknownAuthenticationCode{2};
inline constexpr Error kUpdateError{4};
inline constexpr Error kOutOfSync{5};
inline constexpr Error kInvalidLength{6};
inline constexpr Error kInvalidType{7};
inline constexpr Error kInvalidVersion{8};
inline constexpr Error kInvalidAsField{9};
inline constexpr Error kCease{10};

struct LinkOpen {
  Open open;
  Direction link_type = Direction::kInternal;
};

/// The first message of `stream`, or nothing if it is not all there yet.
Bytes first_message(Bytes stream);
Type type_of(Bytes message);

// Every header carries the sender's hold time.
void encode_empty(Type type, std::uint16_t hold_time, Buffer& out);
void encode_open(const LinkOpen& open, Buffer& out);
void encode_notification(const Notification& notification, std::uint16_t hold_time, Buffer& out);
/// Takes as many of `networks` as fit, and returns how many that was.
std::size_t encode_update(const PathAttributes& attributes, std::span<const Prefix> networks,
                          bool reachable, std::uint16_t hold_time, Buffer& out);

LinkOpen decode_open(Bytes message);
Notification decode_notification(Bytes message);
/// Each network has its own metric, so there is one Update for each run of equal ones.
std::vector<Update> decode_update(Bytes message);

std::string describe(const Notification& notification);

}  // namespace reconverge::bgp::legacy::bgp1

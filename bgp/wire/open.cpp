#include "bgp/wire/open.hpp"

#include <array>

#include "bgp/wire/message.hpp"
#include "bgp/wire/notification.hpp"

namespace reconverge::bgp {
namespace {

constexpr std::uint8_t kVersion = 4;
constexpr std::uint8_t kCapabilitiesParameter = 2;
constexpr std::uint8_t kMultiprotocolCapability = 1;
constexpr std::uint8_t kFourOctetAsnCapability = 65;
constexpr std::uint32_t kIpv4Unicast = 0x00010001;  // AFI 1, a reserved octet, SAFI 1
constexpr std::uint32_t kReservedOctet = 0x0000ff00;

struct Field {
  std::uint8_t type;
  Bytes value;
};

// Optional parameters and capabilities share one layout: type, length, value.
Field take_field(Reader& reader) {
  if (!reader.has(2)) throw ProtocolError(Error::kMalformedOpen);
  const std::uint8_t type = reader.u8();
  const std::uint8_t length = reader.u8();
  if (!reader.has(length)) throw ProtocolError(Error::kMalformedOpen);
  return {type, reader.take(length)};
}

std::uint32_t four_octets(Bytes value) {
  if (value.size() != 4) throw ProtocolError(Error::kMalformedOpen);
  return Reader(value).u32();
}

// RFC 5492 section 3: a capability that we do not know is ignored.
void decode_capabilities(Reader capabilities, Open& open) {
  while (!capabilities.done()) {
    const auto [code, value] = take_field(capabilities);
    if (code == kMultiprotocolCapability) {
      open.ipv4_unicast |= (four_octets(value) & ~kReservedOctet) == kIpv4Unicast;
    } else if (code == kFourOctetAsnCapability) {
      open.four_octet_asn = Asn{four_octets(value)};
    }
  }
}

void put_capability(Buffer& out, std::uint8_t code, std::uint32_t value) {
  put_u8(out, code);
  put_u8(out, 4);
  put_u32(out, value);
}

}  // namespace

void encode_open(const Open& open, Buffer& out) {
  begin_message(MessageType::kOpen, out);
  put_u8(out, kVersion);
  put_u16(out, raw(open.my_autonomous_system));
  put_u16(out, open.hold_time);
  put_u32(out, raw(open.identifier));
  const std::size_t length_at = out.size();
  put_u8(out, 0);
  if (open.ipv4_unicast || open.four_octet_asn) {
    put_u8(out, kCapabilitiesParameter);
    put_u8(out, 0);
    if (open.ipv4_unicast) put_capability(out, kMultiprotocolCapability, kIpv4Unicast);
    if (open.four_octet_asn) {
      put_capability(out, kFourOctetAsnCapability, raw(*open.four_octet_asn));
    }
    patch_number(out, length_at, 1, out.size() - length_at - 1);
    patch_number(out, length_at + 2, 1, out.size() - length_at - 3);
  }
  finish_message(out);
}

Open decode_open(Bytes message) {
  Reader body(message.subspan(kHeaderSize));
  if (body.u8() != kVersion) {
    throw ProtocolError(Error::kUnsupportedVersionNumber, std::array<std::uint8_t, 2>{0, kVersion});
  }
  if (message.size() < kShortestOpen) {
    throw ProtocolError(Error::kBadMessageLength, message.subspan(kMarkerSize, 2));
  }
  Open open;
  open.my_autonomous_system = Asn{body.u16()};
  open.hold_time = body.u16();
  if (open.hold_time == 1 || open.hold_time == 2) throw ProtocolError(Error::kUnacceptableHoldTime);
  open.identifier = Ipv4Address{body.u32()};
  // RFC 6286 section 2.2: any identifier but zero will do.
  if (open.identifier == Ipv4Address{}) throw ProtocolError(Error::kBadBgpIdentifier);
  const std::size_t parameters_length = body.u8();
  if (parameters_length != body.rest().size()) throw ProtocolError(Error::kMalformedOpen);
  while (!body.done()) {
    const auto [type, value] = take_field(body);
    if (type != kCapabilitiesParameter) throw ProtocolError(Error::kUnsupportedOptionalParameter);
    decode_capabilities(Reader(value), open);
  }
  return open;
}

}  // namespace reconverge::bgp

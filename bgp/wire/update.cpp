#include "bgp/wire/update.hpp"

#include "bgp/wire/notification.hpp"

namespace reconverge::bgp {
namespace {

constexpr std::size_t kLengthFieldSize = 2;

std::size_t octets_for(unsigned prefix_length) { return (prefix_length + 7) / 8; }

Bytes take_counted(Reader& body) {
  if (!body.has(kLengthFieldSize)) throw ProtocolError(Error::kMalformedAttributeList);
  const std::size_t length = body.u16();
  if (!body.has(length)) throw ProtocolError(Error::kMalformedAttributeList);
  return body.take(length);
}

std::size_t put_prefixes(std::span<const Prefix> prefixes, std::size_t size_limit, Buffer& out) {
  std::size_t count = 0;
  for (const Prefix prefix : prefixes) {
    if (out.size() + 1 + octets_for(prefix.length) > size_limit) break;
    put_prefix(out, prefix);
    ++count;
  }
  return count;
}

}  // namespace

void put_prefix(Buffer& out, Prefix prefix) {
  const std::size_t octets = octets_for(prefix.length);
  put_u8(out, prefix.length);
  put_number(out, octets, std::uint64_t{raw(prefix.address)} >> (32 - 8 * octets));
}

PrefixList::PrefixList(Bytes field) : field_(field) {
  for (Reader reader(field); !reader.done();) {
    const unsigned length = reader.u8();
    if (length > 32 || !reader.has(octets_for(length))) {
      throw ProtocolError(Error::kInvalidNetworkField);
    }
    reader.take(octets_for(length));
  }
}

Prefix PrefixList::take_prefix(Reader& reader) {
  const unsigned length = reader.u8();
  const std::size_t octets = octets_for(length);
  const std::uint64_t bits = std::uint64_t{reader.number(octets)} << (32 - 8 * octets);
  return Prefix::around(make_id<Ipv4Address>(bits), length);  // 4.3: trailing bits are irrelevant
}

std::array<Bytes, 3> split_update(Bytes message) {
  Reader body(message.subspan(kHeaderSize));
  const Bytes withdrawn = take_counted(body);
  const Bytes attributes = take_counted(body);
  return {withdrawn, attributes, body.rest()};
}

Update decode_update(Bytes message) {
  const auto [withdrawn, attributes, announced] = split_update(message);
  return {PrefixList(withdrawn), attributes, PrefixList(announced)};
}

bool fits_in_update(std::size_t attributes_size, Prefix prefix) {
  return kHeaderSize + 2 * kLengthFieldSize + attributes_size + 1 + octets_for(prefix.length) <=
         kMaxMessageSize;
}

std::size_t encode_withdrawals(std::span<const Prefix> prefixes, Buffer& out) {
  begin_message(MessageType::kUpdate, out);
  put_u16(out, 0);
  const std::size_t count = put_prefixes(prefixes, kMaxMessageSize - kLengthFieldSize, out);
  patch_number(out, kHeaderSize, kLengthFieldSize, out.size() - kHeaderSize - kLengthFieldSize);
  put_u16(out, 0);
  finish_message(out);
  return count;
}

std::size_t encode_announcements(Bytes attributes, std::span<const Prefix> prefixes, Buffer& out) {
  begin_message(MessageType::kUpdate, out);
  put_u16(out, 0);
  put_u16(out, attributes.size());
  put_bytes(out, attributes);
  const std::size_t count = put_prefixes(prefixes, kMaxMessageSize, out);
  finish_message(out);
  return count;
}

}  // namespace reconverge::bgp

#include "scenarios/output/pcap.hpp"

#include "scenarios/output/md5.hpp"

namespace reconverge::scenarios {
namespace {

using bgp::Buffer;
using bgp::Bytes;
using bgp::patch_number;
using bgp::put_bytes;
using bgp::put_u16;
using bgp::put_u32;
using bgp::put_u8;

constexpr std::uint32_t kNanosecondMagic = 0xa1b23c4d;
constexpr std::uint32_t kLinkTypeRawIp = 101;
constexpr std::uint8_t kTcpProtocol = 6;
constexpr std::uint16_t kBgpPort = 179;
constexpr std::uint16_t kFirstEphemeralPort = 49152;
constexpr std::size_t kPlainHeaderSize = 20;  // Of both IP and TCP.
constexpr std::size_t kSignatureSize = 20;    // With two octets of padding.

// RFC 1071
std::uint16_t checksum(Bytes bytes) {
  std::uint32_t sum = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) sum += i % 2 == 0 ? bytes[i] * 256U : bytes[i];
  while (sum > UINT16_MAX) sum = (sum & UINT16_MAX) + (sum >> 16U);
  return static_cast<std::uint16_t>(~sum);
}

// Up to its options, and with a checksum of zero.
Buffer tcp_header(const sim::World& world, sim::EndId from, const sim::Segment& segment,
                  std::size_t options_size) {
  const sim::End& end = world.ends[from];
  const auto first_sequence = [&](const sim::End& of) {
    return static_cast<std::uint32_t>(combine(world.seed, of.key, segment.connection));
  };
  const bool is_client = sim::has_opened(from, end.far, segment.connection);
  const unsigned client_port =
      kFirstEphemeralPort + (segment.connection % (UINT16_MAX + 1 - kFirstEphemeralPort));
  const bool acknowledges = !segment.requests_connection();
  Buffer header;
  put_u16(header, is_client ? client_port : kBgpPort);
  put_u16(header, is_client ? kBgpPort : client_port);
  put_u32(header, first_sequence(end) + segment.sequence);
  put_u32(header, acknowledges ? first_sequence(world.ends[end.far]) + segment.acknowledged : 0);
  put_u8(header, ((kPlainHeaderSize + options_size) / 4) << 4U);
  put_u8(header, (segment.fin ? 0x01U : 0) | (segment.syn ? 0x02U : 0) |
                     (segment.reset ? 0x04U : 0) | (segment.payload != sim::kNoChunk ? 0x08U : 0) |
                     (acknowledges ? 0x10U : 0));
  put_u16(header, segment.window);
  put_u32(header, 0);
  return header;
}

Buffer tcp_segment(const sim::World& world, sim::EndId from, const sim::Segment& segment) {
  const std::string& key = world.plan->md5_keys[world.plan->ends[from].md5_key];
  const Bytes payload = world.tcp.chunks().bytes(segment.payload);
  Buffer options;
  if (segment.syn) put_u32(options, 0x0204'0000 | sim::kMaxSegmentSize);
  const std::size_t options_size = options.size() + (key.empty() ? 0 : kSignatureSize);

  Buffer bytes;  // It begins with the pseudo-header.
  put_u32(bytes, raw(world.peer(from).config.local_address));
  put_u32(bytes, raw(world.peer(from).config.address));
  put_u16(bytes, kTcpProtocol);
  put_u16(bytes, kPlainHeaderSize + options_size + payload.size());
  const std::size_t start = bytes.size();
  put_bytes(bytes, tcp_header(world, from, segment, options_size));
  if (!key.empty()) {  // RFC 2385 sections 2 and 3
    Buffer signed_bytes = bytes;
    put_bytes(signed_bytes, payload);
    signed_bytes.insert(signed_bytes.end(), key.begin(), key.end());
    put_u32(options, 0x0101'1312);
    put_bytes(options, md5(std::move(signed_bytes)));
  }
  put_bytes(bytes, options);
  put_bytes(bytes, payload);
  patch_number(bytes, start + 16, 2, checksum(bytes));
  return {bytes.begin() + static_cast<std::ptrdiff_t>(start), bytes.end()};
}

Buffer ip_header(const bgp::PeerConfig& addresses, std::size_t payload_size) {
  Buffer header{0x45, 0xc0};  // Version 4, no options; the class of network control.
  put_u16(header, kPlainHeaderSize + payload_size);
  put_u32(header, 0x4000);  // Don't Fragment
  put_u8(header, 255);
  put_u8(header, kTcpProtocol);
  put_u16(header, 0);
  put_u32(header, raw(addresses.local_address));
  put_u32(header, raw(addresses.address));
  patch_number(header, 10, 2, checksum(header));
  return header;
}

}  // namespace

Pcap::Pcap(sim::World& world, std::ostream& out, RouterChoice chosen)
    : Recorder(world.taps, out), chosen_(std::move(chosen)) {
  Buffer header;
  // The magic number, version 2.4, two unused words, the longest packet and the link type.
  for (const std::uint32_t word :
       {kNanosecondMagic, 0x0002'0004U, 0U, 0U, 65535U, kLinkTypeRawIp}) {
    put_u32(header, word);
  }
  put(header);
}

void Pcap::on_segment(const sim::World& world, sim::EndId from, const sim::Segment& segment) {
  if (!chosen_.has(world.ends[from].router) && !chosen_.has(world.ends[from].far_router)) return;
  const Buffer tcp = tcp_segment(world, from, segment);
  const auto now = static_cast<std::size_t>(world.now.count());
  Buffer record;
  put_u32(record, now / std::nano::den);
  put_u32(record, now % std::nano::den);
  put_u32(record, kPlainHeaderSize + tcp.size());  // As captured, and as it was.
  put_u32(record, kPlainHeaderSize + tcp.size());
  put_bytes(record, ip_header(world.peer(from).config, tcp.size()));
  put_bytes(record, tcp);
  put(record);
}

}  // namespace reconverge::scenarios

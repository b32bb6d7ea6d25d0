#include "bgp/inspect.hpp"

#include "bgp/legacy/bgp1.hpp"
#include "bgp/legacy/bgp2.hpp"
#include "bgp/wire/update.hpp"

namespace reconverge::bgp {
namespace {

namespace bgp1 = legacy::bgp1;
namespace bgp2 = legacy::bgp2;
using Kind = Inspected::Kind;

void add_routes(const legacy::Update& update, Inspected& into) {
  into.withdrawn.insert(into.withdrawn.end(), update.unreachable.begin(), update.unreachable.end());
  into.announced.insert(into.announced.end(), update.reachable.begin(), update.reachable.end());
  if (!update.reachable.empty()) into.attributes = update.attributes;
}

Inspected inspect_bgp1(Bytes message) {
  switch (bgp1::type_of(message)) {
    case bgp1::Type::kOpen: {
      const auto [open, link_type] = bgp1::decode_open(message);
      const bool defined = link_type <= legacy::Direction::kHorizontal;
      return {Kind::kOpen, open, defined ? std::optional(link_type) : std::nullopt};
    }
    case bgp1::Type::kUpdate: {
      Inspected update{Kind::kUpdate};
      for (const legacy::Update& part : bgp1::decode_update(message)) add_routes(part, update);
      return update;
    }
    case bgp1::Type::kNotification:
      return {.kind = Kind::kNotification, .notification = bgp1::decode_notification(message)};
    default:
      return {bgp1::type_of(message) == bgp1::Type::kKeepalive ? Kind::kKeepalive
                                                               : Kind::kOpenConfirm};
  }
}

std::vector<Prefix> prefixes_in(Bytes field, bool path_identifiers) {
  Buffer plain;
  for (Reader reader(field); path_identifiers && !reader.done();) {
    if (!reader.has(5)) throw ProtocolError(Error::kInvalidNetworkField);
    reader.u32();
    const std::size_t size = 1 + ((reader.rest().front() + 7U) / 8);
    put_bytes(plain, reader.take(std::min(size, reader.rest().size())));
  }
  std::vector<Prefix> prefixes;
  PrefixList(path_identifiers ? plain : field).for_each([&](Prefix prefix) {
    prefixes.push_back(prefix);
  });
  return prefixes;
}

Inspected inspect_update(Bytes message, Dialect dialect) {
  Inspected update{Kind::kUpdate};
  if (dialect.version < kBgp4) {
    add_routes(bgp2::decode_update(message), update);
    return update;
  }
  const auto [withdrawn, attributes, announced] = split_update(message);
  update.withdrawn = prefixes_in(withdrawn, dialect.path_identifiers);
  update.announced = prefixes_in(announced, dialect.path_identifiers);
  if (!attributes.empty() || !announced.empty()) {
    update.attributes = decode_attributes(attributes, dialect.encoding, !announced.empty());
  }
  return update;
}

bool is_route_refresh(Bytes bytes) {
  Buffer header;
  begin_message(MessageType{5}, header);
  put_u32(header, 0);
  finish_message(header);
  return bytes.size() == header.size() &&
         std::ranges::equal(bytes.first(kHeaderSize), Bytes(header).first(kHeaderSize));
}

Inspected inspect_or_throw(Bytes bytes, Dialect dialect) {
  if (is_route_refresh(bytes)) return {Kind::kRouteRefresh};
  const Bytes message = first_message(bytes, VersionSet::only(dialect.version == 1 ? 1 : 2));
  if (message.empty()) {
    throw ProtocolError(dialect.version == 1 ? bgp1::kInvalidLength : Error::kBadMessageLength);
  }
  if (dialect.version == 1) return inspect_bgp1(message);
  switch (type_of(message)) {
    case MessageType::kOpen: {
      const bool old = message[kHeaderSize] == 2 || message[kHeaderSize] == 3;
      return {Kind::kOpen, old ? bgp2::decode_open(message) : decode_open(message)};
    }
    case MessageType::kUpdate:
      return inspect_update(message, dialect);
    case MessageType::kNotification:
      return {.kind = Kind::kNotification, .notification = decode_notification(message)};
    default:
      return {Kind::kKeepalive};
  }
}

}  // namespace

Bytes first_message(Bytes stream, VersionSet versions) {
  if (versions.has(1)) return bgp1::first_message(stream);
  return first_message(stream, versions.has(2) ? bgp2::kShortestOpen : kShortestOpen);
}

bool is_update(Bytes message, VersionSet versions) {
  return versions.has(1) ? bgp1::type_of(message) == bgp1::Type::kUpdate
                         : type_of(message) == MessageType::kUpdate;
}

std::string describe(const Notification& notification, std::uint8_t version) {
  if (version == 1) return bgp1::describe(notification);
  return version == kBgp4 ? describe(notification.error)
                          : bgp2::describe(notification.error, version);
}

Inspected inspect(Bytes bytes, Dialect dialect) {
  try {
    return inspect_or_throw(bytes, dialect);
  } catch (const ProtocolError& error) {
    return {.notification = error.notification()};
  }
}

}  // namespace reconverge::bgp

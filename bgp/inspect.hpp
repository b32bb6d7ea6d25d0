// Messages of any version, for those who only carry or watch them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bgp/legacy/routes.hpp"
#include "bgp/versions.hpp"
#include "bgp/wire/message.hpp"
#include "bgp/wire/notification.hpp"
#include "bgp/wire/open.hpp"

namespace reconverge::bgp {

/// Like first_message of one version: it throws ProtocolError.
Bytes first_message(Bytes stream, VersionSet versions, Framing framing);
/// For what first_message gives.
bool is_update(Bytes message, VersionSet versions);
bool is_route_refresh(Bytes message, VersionSet versions);

/// The name that a version gives an error.
std::string describe(const Notification& notification, std::uint8_t version);

/// What the two ends of a session know, and its messages do not say.
struct Dialect {
  std::uint8_t version = kBgp4;
  Encoding encoding = Encoding::kFourOctet;
  FamilySet path_identifiers;  // RFC 7911
  Framing framing{.extended_messages = true, .route_refresh = true};
};

/// Which members count depends on the kind.
struct Inspected {
  enum class Kind : std::uint8_t {
    kMalformed,
    kOpen,
    kUpdate,
    kNotification,
    kKeepalive,
    kRouteRefresh,  // RFC 2918
    kOpenConfirm,   // RFC 1105
  };

  Kind kind = Kind::kMalformed;
  Open open;
  std::optional<legacy::Direction> link_type;
  Notification notification;  // Or the one that a malformed message earns.
  std::vector<Prefix> withdrawn;
  std::vector<Prefix> announced;
  std::vector<std::uint32_t> withdrawn_path_ids;  // With add-path, one for each prefix.
  std::vector<std::uint32_t> announced_path_ids;
  std::optional<PathAttributes> attributes;
  std::optional<Prefix> multiprotocol_next_hop;
  std::optional<Family> family;  // Of an End-of-RIB or a ROUTE-REFRESH.
};

/// Decodes the first message of any bytes at all.
Inspected inspect(Bytes bytes, Dialect dialect);

}  // namespace reconverge::bgp

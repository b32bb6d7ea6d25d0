#include "scenarios/output/messages.hpp"

namespace reconverge::scenarios {
namespace {

using Kind = bgp::Inspected::Kind;

void add_open(const bgp::Inspected& message, Document& fields) {
  const bgp::Open& open = message.open;
  fields["bgp_version"] = open.version;
  fields["asn"] = open.four_octet_asn.value_or(open.my_autonomous_system);
  fields["hold_time_s"] = open.hold_time;
  fields["router_id"] = open.version < 3 ? Document() : Document(to_string(open.identifier));
  if (message.link_type) fields["link_type"] = to_string(*message.link_type);
}

void add_update(const bgp::Inspected& message, std::uint8_t version, Document& fields) {
  fields["withdrawn"] = texts(message.withdrawn);
  fields["announced"] = texts(message.announced);
  fields["attributes"] = message.attributes ? describe(*message.attributes) : Document();
  if (version == 1 && message.attributes) {
    fields["directions"] = texts(bgp::legacy::directions_of(*message.attributes));
  }
}

void add_error(const bgp::Notification& error, std::uint8_t version, Document& fields) {
  fields["code"] = version == 1 ? raw(error.error) : error.code();
  fields["subcode"] = version == 1 ? Document() : Document(error.subcode());
  fields["error"] = describe(error, version);
  fields["data"] = hex_text(error.data);
}

}  // namespace

std::string hex_text(bgp::Bytes bytes) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string text;
  for (const unsigned byte : bytes) text += {kDigits[byte / 16], kDigits[byte % 16]};
  return text;
}

Document describe_message(bgp::Bytes bytes, bgp::Dialect dialect) {
  constexpr std::array<std::string_view, 7> kTypes{
      "malformed", "open", "update", "notification", "keepalive", "route_refresh", "open_confirm"};
  const bgp::Inspected message = inspect(bytes, dialect);
  Document fields{{"type", kTypes.at(raw(message.kind))}};
  if (message.kind == Kind::kOpen) add_open(message, fields);
  if (message.kind == Kind::kUpdate) add_update(message, dialect.version, fields);
  if (message.kind == Kind::kNotification) add_error(message.notification, dialect.version, fields);
  if (message.kind == Kind::kMalformed) {
    fields["error"] = describe(message.notification, dialect.version);
    fields["bytes"] = hex_text(bytes);
  }
  return fields;
}

}  // namespace reconverge::scenarios

#include "scenarios/output/trace.hpp"

#include <ostream>

#include "bgp/wire/notification.hpp"
#include "bgp/wire/open.hpp"
#include "bgp/wire/update.hpp"

namespace reconverge::scenarios {
namespace {

using sim::World;

Document describe_end(const World& world, sim::EndId end) {
  return {{"router", world.plan->routers[world.ends[end].router].name},
          {"neighbor", world.plan->routers[world.ends[end].far_router].name},
          {"neighbor_address", to_string(world.peer(end).config.address)}};
}

Document describe(const bgp::PrefixList& prefixes) {
  Document list = Document::array();
  prefixes.for_each([&](Prefix prefix) { list.push_back(to_string(prefix)); });
  return list;
}

// Adds the message's fields, and returns its type.
std::string_view describe_message(bgp::Bytes message, bgp::Encoding encoding, Document& fields) {
  if (bgp::type_of(message) == bgp::MessageType::kOpen) {
    const bgp::Open open = bgp::decode_open(message);
    fields["asn"] = open.four_octet_asn.value_or(open.my_autonomous_system);
    fields["hold_time_s"] = open.hold_time;
    fields["router_id"] = to_string(open.identifier);
    return "open";
  }
  if (bgp::type_of(message) == bgp::MessageType::kNotification) {
    const bgp::Notification notification = bgp::decode_notification(message);
    fields["code"] = notification.code();
    fields["subcode"] = notification.subcode();
    fields["error"] = describe(notification.error);
    return "notification";
  }
  const bgp::Update update = bgp::decode_update(message);
  fields["withdrawn"] = describe(update.withdrawn);
  fields["announced"] = describe(update.announced);
  fields["attributes"] = update.announced.empty()
                             ? Document()
                             : scenarios::describe(decode_attributes(update.attributes, encoding));
  return "update";
}

}  // namespace

Trace::Trace(Simulation& simulation, std::ostream& out)
    : simulation_(simulation),
      out_(out),
      phases_written_(simulation.history_of_phases().size() - 1) {
  out_ << to_text({{"type", "header"},
                   {"format", "reconverge-trace"},
                   {"version", kTraceVersion},
                   {"seed", simulation.world().seed}})
       << '\n';
  simulation_.world().observers.add(*this);
}

Trace::~Trace() { simulation_.world().observers.remove(*this); }

void Trace::write_new_phases() {
  for (const auto& phases = simulation_.history_of_phases(); phases_written_ < phases.size();
       ++phases_written_) {
    const Phase& phase = phases[phases_written_];
    out_ << to_text({{"type", "phase"},
                     {"time_s", to_seconds(phase.start)},
                     {"index", phases_written_},
                     {"event", phase.event}})
         << '\n';
  }
}

void Trace::write(std::string_view type, const Document& fields) {
  write_new_phases();
  Document line{{"type", type}, {"time_s", to_seconds(simulation_.world().now)}};
  line.update(fields);
  out_ << to_text(line) << '\n';
}

void Trace::finish() {
  write("end", {{"verdict", kVerdictNames.at(raw(simulation_.phases().back().verdict))},
                {"digest", digest_text(simulation_.world())}});
}

void Trace::on_state_change(const World& world, const StateChange& change) {
  Document fields = describe_end(world, change.end);
  fields.update({{"connection", change.slot},
                 {"from", to_string(change.from)},
                 {"to", to_string(change.to)},
                 {"event", to_string(change.cause)},
                 {"event_number", raw(change.cause)}});
  write("state", fields);
}

void Trace::on_message(const World& world, const Message& message) {
  if (bgp::type_of(message.bytes) == bgp::MessageType::kKeepalive) return;
  Document fields = describe_end(world, message.end);
  fields["direction"] = message.sent ? "sent" : "received";
  const bgp::Encoding encoding = world.peer(message.end).connections.at(message.slot).encoding();
  const std::string_view type = describe_message(message.bytes, encoding, fields);
  write(type, fields);
}

void Trace::on_best_change(const World& world, const BestChange& change) {
  Document route;
  if (change.after.exists()) {
    route = scenarios::describe(make_row(world, change.router, change.prefix, change.after));
    route.erase("router");
    route.erase("prefix");
  }
  write("best", {{"router", world.plan->routers[change.router].name},
                 {"prefix", to_string(world.tables.prefixes[change.prefix])},
                 {"route", route}});
}

}  // namespace reconverge::scenarios

#include "scenarios/output/traffic_documents.hpp"

namespace reconverge::scenarios {
namespace {

using sim::RouterId;

Document describe_track(const sim::World& world, const TrafficWatch::Track& track) {
  Document diverted = Document::array();
  Document lost = Document::array();
  std::map<RouterId, Duration> time_diverted;
  for (const TrafficWatch::Span& span : track.spans()) {
    const TrafficOutcome outcome = track.outcome_of(span.router, span.way);
    if (outcome == TrafficOutcome::kDelivered) continue;
    const bool is_diverted = outcome == TrafficOutcome::kDiverted;
    if (is_diverted) time_diverted[span.router] += std::min(span.end, world.now) - span.start;
    if (span.end == sim::kNever)
      (is_diverted ? diverted : lost).push_back(world.plan->routers[span.router].name);
  }
  Duration longest{};
  for (const auto& entry : time_diverted) longest = std::max(longest, entry.second);
  const std::size_t others = std::max<std::size_t>(track.nodes.size() - 1, 1);
  return {{"kind", track.incident.kind == Incident::Kind::kHijack ? "hijack" : "leak"},
          {"router", world.plan->routers[track.incident.culprit].name},
          {"prefix", to_string(track.incident.prefix)},
          {"start_s", to_seconds(track.start)},
          {"diverted", diverted},
          {"lost", lost},
          {"diverted_share", static_cast<double>(diverted.size()) / static_cast<double>(others)},
          {"ever_diverted", time_diverted.size()},
          {"longest_diverted_s", to_seconds(longest)}};
}

}  // namespace

Document describe_incidents(Simulation& simulation) {
  Document list = Document::array();
  for (const auto& track : simulation.traffic().tracks())
    list.push_back(describe_track(simulation.world(), track));
  return list;
}

void list_traffic(Simulation& simulation, const DocumentSink& sink) {
  const auto& routers = simulation.world().plan->routers;
  std::size_t index = 0;
  for (const auto& track : simulation.traffic().tracks()) {
    for (const TrafficWatch::Span& span : track.spans()) {
      const RouterId last = span.way.last;
      sink({{"incident", index},
            {"prefix", to_string(track.incident.prefix)},
            {"router", routers[span.router].name},
            {"outcome", kTrafficOutcomeNames.at(raw(track.outcome_of(span.router, span.way)))},
            {"ends_at", last == kNone<RouterId> ? Document() : Document(routers[last].name)},
            {"start_s", to_seconds(span.start)},
            {"end_s", span.end == sim::kNever ? Document() : Document(to_seconds(span.end))}});
    }
    ++index;
  }
}

}  // namespace reconverge::scenarios

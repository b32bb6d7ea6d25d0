#include "topologies/graph_file.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "bgp/support/text.hpp"

namespace reconverge::topologies {
namespace {

constexpr Asn kFirstPrivateAsn{64512};
constexpr double kEarthRadiusKm = 6371;
constexpr double kFibreKmPerMicrosecond = 0.2;

std::string_view attribute(const GraphFile::Node& node, std::string_view key) {
  const auto found = node.attributes.find(key);
  return found == node.attributes.end() ? std::string_view() : trim(found->second);
}

std::optional<double> coordinate(const GraphFile::Node& node, std::string_view key, double limit) {
  const std::string_view text = attribute(node, key);
  if (text.empty()) return std::nullopt;
  const std::optional<double> degrees = parse_number(text);
  if (!degrees || std::abs(*degrees) > limit) throw InputError(quote(text), " is not a ", key);
  return degrees;
}

// The great circle at the speed of light in fibre. Whole microseconds, so that the last bits of a
// machine's trigonometry do not show.
Duration delay_between(Location a, Location b) {
  const auto radians = [](double degrees) { return degrees * std::numbers::pi / 180; };
  const auto haversine = [&](double degrees) {
    return std::pow(std::sin(radians(degrees) / 2), 2);
  };
  const double chord = haversine(a.latitude - b.latitude) +
                       (std::cos(radians(a.latitude)) * std::cos(radians(b.latitude)) *
                        haversine(a.longitude - b.longitude));
  const double km = 2 * kEarthRadiusKm * std::asin(std::sqrt(std::min(chord, 1.0)));
  return std::chrono::microseconds(std::max(1LL, std::llround(km / kFibreKmPerMicrosecond)));
}

std::string label_of(const GraphFile::Node& node) {
  std::string label;
  for (const std::string_view word : split_words(attribute(node, "label"))) {
    label += concat(label.empty() ? "" : " ", word);
  }
  return label.empty() ? node.id : label;
}

class Builder {
 public:
  Builder(const GraphFile& graph, const GraphOptions& options)
      : one_as_each_(options.nodes_are_ases.value_or(false)),
        first_asn_(options.asn.value_or(one_as_each_ ? Asn{1} : kFirstPrivateAsn)) {
    for (const GraphFile::Node& node : graph.nodes) labels_.insert(label_of(node));
  }

  void add(const GraphFile::Node& node) {
    if (routers_.contains(node.id)) throw InputError("another node has the id ", quote(node.id));
    const std::uint64_t number = raw(first_asn_) + (one_as_each_ ? routers_.size() : 0);
    const RouterIndex index =
        network_.add_router(unused_name(label_of(node)), parse_asn(std::to_string(number)));
    routers_.emplace(node.id, index);
    const auto latitude = coordinate(node, "latitude", 90);
    const auto longitude = coordinate(node, "longitude", 360);
    if (latitude && longitude) network_[index].location = {*latitude, *longitude};
  }

  void add(const GraphFile::Edge& edge) {
    Link link{.between = {router_of(edge.source), router_of(edge.target)}};
    if (link.between[0] == link.between[1]) {
      ++self_loops_;
      return;
    }
    const std::optional<Location> a = network_[link.between[0]].location;
    const std::optional<Location> b = network_[link.between[1]].location;
    if (a && b) {
      link.delay = {delay_between(*a, *b), delay_between(*a, *b)};
    } else {
      ++without_delay_;
    }
    network_.add_link(link);
  }

  Network finish() {
    const auto warn = [&](std::size_t count, std::string_view what) {
      if (count != 0) network_.warnings.push_back(concat(what, ": ", count));
    };
    warn(renamed_, "nodes that repeat a label, and got _2, _3 and so on added to it");
    warn(self_loops_, "edges from a node to itself, which were left out");
    warn(without_delay_, "links that lack coordinates at one end, and use link_delay");
    return std::move(network_);
  }

 private:
  std::string unused_name(const std::string& label) {
    if (network_.find(label) == kNone<RouterIndex>) return label;
    ++renamed_;
    for (std::size_t& count = repeats_.try_emplace(label, 1).first->second;;) {
      std::string name = concat(label, '_', ++count);
      if (!labels_.contains(name)) return name;
    }
  }

  RouterIndex router_of(const std::string& id) const {
    const auto found = routers_.find(id);
    if (found == routers_.end()) throw InputError("no node has the id ", quote(id));
    return found->second;
  }

  bool one_as_each_;
  Asn first_asn_;
  Network network_;
  std::set<std::string> labels_;
  std::map<std::string, RouterIndex> routers_;
  std::map<std::string, std::size_t> repeats_;
  std::size_t renamed_ = 0;
  std::size_t self_loops_ = 0;
  std::size_t without_delay_ = 0;
};

}  // namespace

Network build_network(const GraphFile& graph, const GraphOptions& options) {
  if (graph.nodes.empty()) throw InputError("the graph has no nodes");
  Builder builder(graph, options);
  for (const GraphFile::Node& node : graph.nodes) at_place(node.place, [&] { builder.add(node); });
  for (const GraphFile::Edge& edge : graph.edges) at_place(edge.place, [&] { builder.add(edge); });
  Network network = builder.finish();
  for (const char* name : {"asn", "relationship", "delay", "igp_cost", "originate", "router_id"}) {
    if (!graph.attribute_names.contains(name)) continue;
    network.warnings.push_back(
        concat("the attribute ", quote(name),
               " is not read from this format; Network.from_networkx reads it"));
  }
  return network;
}

}  // namespace reconverge::topologies

#include "topologies/import.hpp"

#include "topologies/caida.hpp"
#include "topologies/edge_list.hpp"
#include "topologies/lines.hpp"

namespace reconverge::topologies {
namespace {

bool is_gml(std::string_view line, std::string_view text) {
  const std::string word = lowercase(line.substr(0, line.find_first_of(" \t[")));
  return (word == "graph" || word == "creator" || word == "version") &&
         text.find('[') != std::string_view::npos;
}

bool is_rocketfuel_map(std::string_view line) {
  const std::vector<std::string_view> words = split_words(line);
  return words.size() > 1 && (words[1].starts_with('@') || words[1].starts_with('='));
}

GraphFile read_graph(std::string_view line, std::string_view text, const GraphOptions& options) {
  if (line.starts_with('<')) return read_graphml(text);
  if (is_gml(line, text)) return read_gml(text);
  if (lowercase(line).starts_with("topology:")) return read_brite(text);
  if (is_rocketfuel_map(line)) return read_rocketfuel_map(text);
  if (has_csv_header(text)) return read_csv(text);
  if (is_edge_line(line)) return read_edge_list(text, options.numbers_are_delays);
  throw InputError(
      "not CAIDA AS relationships (AS|AS|-1), GraphML or GML, BRITE, Rocketfuel, an edge "
      "list, or CSV with source and target columns: it begins with ",
      quote(line));
}

}  // namespace

Network import_topology(std::string_view text, const GraphOptions& options) {
  Lines lines(text);
  if (!lines.next()) throw InputError("there is no topology in it");
  const std::string_view line = lines.text();
  if (line.find('|') == std::string_view::npos || line.starts_with('<') || is_gml(line, text)) {
    return build_network(read_graph(line, text, options), options);
  }
  if (options.asn || options.nodes_are_ases == false) {
    throw InputError("it is an AS-level graph, so \"asn\" and \"nodes\" do not apply");
  }
  return read_caida(text);
}

void import_delays(std::string_view text, Network& network) {
  for (const GraphFile::Edge& edge : read_edge_list(text, true).edges) {
    at_place(edge.place, [&] {
      const auto links =
          network.links_between(network.index_of(edge.source), network.index_of(edge.target));
      if (links.empty() || !edge.delay)
        throw InputError("expected a link of the topology, and its delay");
      for (const LinkIndex link : links) network[link].delay = {*edge.delay, *edge.delay};
    });
  }
}

}  // namespace reconverge::topologies

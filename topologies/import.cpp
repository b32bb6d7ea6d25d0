#include "topologies/import.hpp"

#include "bgp/support/text.hpp"
#include "topologies/caida.hpp"

namespace reconverge::topologies {
namespace {

std::string_view first_content_line(std::string_view text) {
  for (text = trim(text); text.starts_with('#');) {
    text = trim(text.substr(std::min(text.size(), text.find('\n'))));
  }
  return text.substr(0, text.find('\n'));
}

}  // namespace

Network import_topology(std::string_view text, const GraphOptions& options) {
  const std::string_view line = first_content_line(text);
  if (line.empty()) throw InputError("there is no topology in it");
  if (line.starts_with('<')) return build_network(read_graphml(text), options);
  const std::string start = lowercase(line.substr(0, 8));
  if (start.starts_with("graph") || start.starts_with("creator") || start.starts_with("version")) {
    return build_network(read_gml(text), options);
  }
  if (line.find('|') == std::string_view::npos) {
    throw InputError("not CAIDA AS relationships (AS|AS|-1), GraphML or GML: it begins with ",
                     quote(line));
  }
  if (options.asn || options.nodes_are_ases == false) {
    throw InputError("it is an AS-level graph, so \"asn\" and \"nodes\" do not apply");
  }
  return read_caida(text);
}

}  // namespace reconverge::topologies

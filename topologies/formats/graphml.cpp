#include <sstream>

#include <boost/property_tree/ptree.hpp>
#include <boost/property_tree/xml_parser.hpp>

#include "bgp/support/text.hpp"
#include "topologies/formats/format.hpp"

namespace reconverge::topologies {
namespace {

using Tree = boost::property_tree::ptree;

// Where an element's tag ends. Quotes may stand only around an attribute's value.
std::size_t end_of_tag(std::string_view text, std::size_t start) {
  const std::size_t end_of_name = text.find_first_of(" \t\r\n>", start);
  std::size_t at = text.find_first_of(">\"'", start);
  while (at != std::string_view::npos && text[at] != '>') {
    if (at < end_of_name || !trim(text.substr(start, at - start)).ends_with('='))
      throw InputError("not well-formed XML: a quote is out of place in ",
                       quote(text.substr(start)));
    at = text.find(text[at], at + 1);
    if (at != std::string_view::npos) at = text.find_first_of(">\"'", at + 1);
  }
  return at;
}

// The XML parser recurses, so deep nesting would overflow the stack. What it would take apart in
// another way than this function is refused.
void check_markup(std::string_view text) {
  constexpr int kDeepest = 200;
  int depth = 0;
  for (std::size_t at = text.find('<'); at != std::string_view::npos; at = text.find('<', at)) {
    const std::string_view tag = text.substr(at);
    if (tag.starts_with("<!--")) {
      at = text.find("-->", at + 4);
    } else if (tag.starts_with("<![CDATA[")) {
      at = text.find("]]>", at);
    } else if (tag.starts_with("<?")) {
      at = text.find("?>", at + 2);
    } else if (tag.starts_with("<!")) {
      at = text.find_first_of("[>", at);
      if (at != std::string_view::npos && text[at] == '[')
        throw InputError(
            "its document type has declarations, such as XML entities, which are not read");
    } else {
      at = end_of_tag(text, at);
      if (at == std::string_view::npos) return;
      if (text[at - 1] != '/') depth += tag.starts_with("</") ? -1 : 1;
      if (depth > kDeepest)
        throw InputError("its elements are nested too deeply: the limit is ", kDeepest);
    }
  }
}

Tree parse_xml(std::string_view text) {
  check_markup(text);
  std::istringstream stream{std::string(text)};
  Tree document;
  try {
    boost::property_tree::read_xml(stream, document, boost::property_tree::xml_parser::no_comments);
  } catch (const boost::property_tree::xml_parser_error& error) {
    throw InputError("line ", error.line(), ": not well-formed XML: ", error.message());
  }
  return document;
}

// With another separator, since GraphML's names have dots.
std::string xml_attribute(const Tree& element, const std::string& name) {
  return element.get(Tree::path_type("<xmlattr>/" + name, '/'), "");
}

std::string required(const Tree& element, const std::string& place, const std::string& name) {
  std::string value = xml_attribute(element, name);
  if (value.empty()) throw InputError(place, " has no ", name);
  return value;
}

GraphFile::Node read_node(const Tree& element, const std::string& place,
                          const std::map<std::string, std::string>& key_names) {
  GraphFile::Node node{place, required(element, place, "id"), {}};
  for (const auto& [tag, child] : element) {
    if (tag == "graph") throw InputError(place, " holds a nested graph, which cannot be read");
    if (tag != "data") continue;
    const auto name = key_names.find(xml_attribute(child, "key"));
    if (name != key_names.end()) node.attributes.emplace(name->second, child.data());
  }
  return node;
}

GraphFile read_graphml(std::string_view text) {
  const Tree document = parse_xml(text);
  const auto root = document.get_child_optional("graphml");
  if (!root) throw InputError("it is XML, but not GraphML");
  if (root->count("graph") != 1) {
    throw InputError("expected one <graph>, but found ", root->count("graph"));
  }
  std::map<std::string, std::string> key_names;
  for (const auto& [tag, key] : *root) {
    if (tag == "key")
      key_names[xml_attribute(key, "id")] = lowercase(xml_attribute(key, "attr.name"));
  }
  GraphFile graph;
  for (const auto& key : key_names) graph.attribute_names.insert(key.second);
  for (const auto& [tag, element] : root->get_child("graph")) {
    if (tag == "node") {
      graph.nodes.push_back(read_node(element, concat("node ", graph.nodes.size() + 1), key_names));
    } else if (tag == "edge") {
      const std::string place = concat("edge ", graph.edges.size() + 1);
      graph.edges.push_back(
          {place, required(element, place, "source"), required(element, place, "target")});
    } else if (tag == "hyperedge") {
      throw InputError("it has a <hyperedge>, which cannot be read");
    }
  }
  return graph;
}

bool is_graphml(std::string_view line, std::string_view /*text*/) { return line.starts_with('<'); }

}  // namespace

Format graphml_format() {
  return {"GraphML", is_graphml, [](std::string_view text, const GraphOptions& options) {
            return build_network(read_graphml(text), options);
          }};
}

}  // namespace reconverge::topologies

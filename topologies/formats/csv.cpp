// One link on each row, below a header that names a source and a target column.
#include <algorithm>
#include <functional>

#include "topologies/formats/edge_list.hpp"
#include "topologies/formats/format.hpp"
#include "topologies/lines.hpp"

namespace reconverge::topologies {
namespace {

using Names = std::initializer_list<std::string_view>;

struct Header {
  std::size_t line = 0;
  char separator = ',';
  Cells names;

  std::optional<std::size_t> find(Names wanted) const {
    const auto found = std::ranges::find_first_of(names, wanted);
    if (found == names.end()) return std::nullopt;
    return static_cast<std::size_t>(found - names.begin());
  }
  auto source() const { return find({"source", "from", "src", "a", "node1"}); }
  auto target() const { return find({"target", "to", "dst", "b", "node2"}); }
};

// In "a,b" and "b,c", the first line is a link.
bool names_nodes(const Header& header, std::string_view text) {
  if (header.names.at(*header.source()) != "a") return false;
  if (header.separator == ' ') return true;
  bool is_alone = true;
  for (Lines lines(text); lines.next();) {
    if (lines.number() <= header.line || std::ranges::count(lines.text(), '"') % 2 != 0) continue;
    is_alone = false;
    const Cells cells = split_cells(lowercase(lines.text()), header.separator);
    if (std::ranges::count(cells, "a") + std::ranges::count(cells, "b") != 0)
      return header.names.size() == 2 || parse_number(header.names.back());
  }
  return is_alone;
}

std::optional<Header> find_header(std::string_view text) {
  constexpr std::size_t kMostTitleLines = 10;
  Lines lines(text);
  for (std::size_t seen = 0; seen < kMostTitleLines && lines.next(); ++seen) {
    if (std::ranges::count(lines.text(), '"') % 2 != 0) continue;
    for (const char separator : {',', ';', '\t', ' '}) {
      Header header{lines.number(), separator, split_cells(lowercase(lines.text()), separator)};
      for (std::string& name : header.names) std::ranges::replace(name, ' ', '_');
      const bool is_prose = separator == ' ' && (header.source() != 0U || header.target() != 1U);
      if (header.source() && header.target() && !is_prose && !names_nodes(header, text))
        return header;
    }
  }
  return std::nullopt;
}

bgp::Relationship read_relationship(std::string_view text) {
  const auto* found = std::ranges::find(kRelationshipNames, lowercase(text));
  if (found == kRelationshipNames.end()) {
    throw InputError(
        "unknown relationship ", quote(text),
        suggestion_or_list(text, {kRelationshipNames.begin(), kRelationshipNames.end()}));
  }
  return static_cast<bgp::Relationship>(found - kRelationshipNames.begin());
}

void read_row(const Header& header, const Cells& cells, const std::string& place, NodeList& nodes,
              GraphFile& graph) {
  if (cells.size() > header.names.size() &&
      std::ranges::any_of(std::span(cells).subspan(header.names.size()),
                          std::not_fn(&std::string::empty))) {
    throw InputError("it has ", cells.size(), " cells, and the header ", header.names.size());
  }
  const auto cell = [&](std::optional<std::size_t> column) {
    return column && *column < cells.size() ? cells[*column] : std::string();
  };
  const auto optional_cell = [&](Names names, const auto& parse) {
    const std::string text = cell(header.find(names));
    return text.empty() ? std::nullopt : std::optional(parse(text));
  };
  GraphFile::Edge edge{place, cell(header.source()), cell(header.target())};
  nodes.add(place, edge.source, optional_cell({"source_asn"}, parse_asn_cell));
  nodes.add(place, edge.target, optional_cell({"target_asn"}, parse_asn_cell));
  edge.delay = optional_cell({"delay"}, parse_duration);
  if (!edge.delay) edge.delay = optional_cell({"delay_ms"}, milliseconds);
  edge.cost = optional_cell({"igp_cost", "cost", "weight"},
                            [](std::string_view text) { return positive_number(text, "a cost"); });
  edge.relationship =
      optional_cell({"relationship"}, read_relationship).value_or(edge.relationship);
  graph.edges.push_back(std::move(edge));
}

GraphFile read_csv(std::string_view text) {
  const Header header = *find_header(text);
  GraphFile graph{.has_coordinates = false};
  NodeList nodes(graph);
  const Names known{"source_asn", "target_asn", "delay",        "delay_ms", "igp_cost",
                    "cost",       "weight",     "relationship", ""};
  for (std::size_t column = 0; column < header.names.size(); ++column) {
    const std::string& name = header.names[column];
    if (!name.empty() && std::ranges::count(header.names, name) > 1) {
      throw InputError("line ", header.line, ": there are two columns ", quote(name));
    }
    if (column != header.source() && column != header.target() &&
        std::ranges::count(known, name) == 0) {
      graph.warnings.push_back(
          concat("the column ", quote(name), " is not read", suggestion(name, known)));
    }
  }
  for (const Names same : {Names{"delay", "delay_ms"}, Names{"igp_cost", "cost", "weight"}}) {
    const auto is_there = [&](std::string_view name) { return header.find({name}).has_value(); };
    if (std::ranges::count_if(same, is_there) > 1)
      throw InputError("line ", header.line, ": two columns give the ", *same.begin(),
                       "; keep one");
  }
  for (Lines lines(text); lines.next();) {
    if (lines.number() <= header.line) continue;
    at_place(lines.place(), [&] {
      const Cells cells = header.separator == ' ' ? split_edge_line(lines.text())
                                                  : split_cells(lines.whole(), header.separator);
      if (!std::ranges::all_of(cells, &std::string::empty))
        read_row(header, cells, lines.place(), nodes, graph);
    });
  }
  graph.is_as_level = header.find({"relationship"}).has_value();
  return graph;
}

bool is_csv(std::string_view /*line*/, std::string_view text) {
  return find_header(text).has_value();
}

}  // namespace

Format csv_format() {
  return {"CSV with source and target columns", is_csv,
          [](std::string_view text, const GraphOptions& options) {
            return build_network(read_csv(text), options);
          }};
}

}  // namespace reconverge::topologies

#include "topologies/edge_list.hpp"

#include <algorithm>
#include <functional>

#include "bgp/support/text.hpp"
#include "topologies/cells.hpp"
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

double positive_number(std::string_view text, std::string_view what) {
  const std::optional<double> number = parse_number(text);
  if (!number || *number <= 0)
    throw InputError(quote(text), " is not ", what, ": a number above 0");
  return *number;
}

Duration milliseconds(std::string_view text) {
  if (!parse_number(text)) throw InputError(quote(text), " is not a number of milliseconds");
  return parse_duration(concat(text, "ms"));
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

class NodeList {
 public:
  explicit NodeList(GraphFile& graph) : graph_(graph) {}

  void add(const std::string& place, const std::string& name, std::optional<Asn> asn = {}) {
    if (name.empty()) throw InputError("a node has no name");
    const auto [known, added] = indices_.try_emplace(name, graph_.nodes.size());
    if (added) graph_.nodes.push_back({.place = place, .id = name});
    std::optional<Asn>& own = graph_.nodes[known->second].asn;
    if (own && asn && own != asn) throw InputError(quote(name), " is in AS", *own, " further up");
    if (asn) own = asn;
  }

 private:
  GraphFile& graph_;
  std::map<std::string, std::size_t> indices_;
};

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
  nodes.add(place, edge.source, optional_cell({"source_asn"}, parse_asn));
  nodes.add(place, edge.target, optional_cell({"target_asn"}, parse_asn));
  edge.delay = optional_cell({"delay"}, parse_duration);
  if (!edge.delay) edge.delay = optional_cell({"delay_ms"}, milliseconds);
  edge.cost = optional_cell({"igp_cost", "cost", "weight"},
                            [](std::string_view text) { return positive_number(text, "a cost"); });
  edge.relationship =
      optional_cell({"relationship"}, read_relationship).value_or(edge.relationship);
  graph.edges.push_back(std::move(edge));
}

// Blanks separate, unless there are none but beside commas or semicolons.
Cells split_edge_line(std::string_view line) {
  const std::vector<std::string_view> words = split_words(line);
  const auto is_joined = [](std::string_view word) {
    return word.ends_with(',') || word.ends_with(';');
  };
  if (words.size() > 1 && !is_joined(words[0])) return {words.begin(), words.end()};
  return split_cells(line, line.find(';') == std::string_view::npos ? ',' : ';');
}

}  // namespace

bool has_csv_header(std::string_view text) { return find_header(text).has_value(); }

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

bool is_edge_line(std::string_view line) {
  if (std::ranges::count(line, '"') % 2 != 0) return false;
  const Cells cells = split_edge_line(line);
  return cells.size() == 2 || (cells.size() == 3 && (parse_number(cells[2]) || cells[2] == "{}"));
}

GraphFile read_edge_list(std::string_view text, bool delays) {
  GraphFile graph{.has_coordinates = false};
  NodeList nodes(graph);
  std::map<std::pair<std::string, std::string>, std::vector<std::size_t>> unanswered;
  std::size_t asymmetric = 0;
  for (Lines lines(text); lines.next();) {
    at_place(lines.place(), [&] {
      if (!is_edge_line(lines.text())) {
        throw InputError("expected two nodes and perhaps a number, but found ",
                         quote(lines.text()));
      }
      const Cells cells = split_edge_line(lines.text());
      GraphFile::Edge edge{lines.place(), cells[0], cells[1]};
      nodes.add(edge.place, edge.source);
      nodes.add(edge.place, edge.target);
      if (cells.size() == 3 && cells[2] != "{}") {  // That is how networkx writes no attributes.
        if (delays) edge.delay = milliseconds(cells[2]);
        if (!delays) edge.cost = positive_number(cells[2], "a cost");
      }
      std::vector<std::size_t>& reverse = unanswered[{edge.target, edge.source}];
      if (reverse.empty()) {
        unanswered[{edge.source, edge.target}].push_back(graph.edges.size());
        graph.edges.push_back(std::move(edge));
        return;
      }
      GraphFile::Edge& same = graph.edges[reverse.back()];
      reverse.pop_back();
      asymmetric += same.cost != edge.cost || same.delay != edge.delay ? 1 : 0;
      same.cost = std::max(same.cost, edge.cost);
      same.delay = std::max(same.delay, edge.delay);
    });
  }
  if (asymmetric != 0) {
    graph.warnings.push_back(
        concat("links whose two directions differ, and get the larger number: ", asymmetric));
  }
  return graph;
}

}  // namespace reconverge::topologies

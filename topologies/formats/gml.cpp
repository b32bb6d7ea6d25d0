// GML: lists of keys and values, where a value is a number, a string or a list in brackets.
#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

#include "bgp/support/text.hpp"
#include "topologies/formats/format.hpp"

namespace reconverge::topologies {
namespace {

using Attributes = decltype(GraphFile::Node::attributes);

std::string to_utf8(std::uint32_t code) {
  if (code < 0x80) return {static_cast<char>(code)};
  std::string bytes;
  std::uint32_t room = 0x40;
  for (; code >= room; code >>= 6U, room >>= 1U) {
    bytes.insert(bytes.begin(), static_cast<char>(0x80U | (code & 0x3fU)));
  }
  return static_cast<char>((0x100U - (2 * room)) | code) + bytes;
}

std::optional<std::string> character_of(std::string_view entity) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> kNamed{
      {{"amp", "&"}, {"lt", "<"}, {"gt", ">"}, {"quot", "\""}, {"apos", "'"}}};
  for (const auto& [name, character] : kNamed) {
    if (entity == name) return character;
  }
  if (!entity.starts_with('#')) return std::nullopt;
  const bool hex = entity.starts_with("#x");
  entity.remove_prefix(hex ? 2 : 1);
  std::uint32_t code = 0;
  const char* end = entity.data() + entity.size();
  const auto [stop, error] = std::from_chars(end - entity.size(), end, code, hex ? 16 : 10);
  const bool is_character = code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  if (error != std::errc() || stop != end || !is_character) return std::nullopt;
  return to_utf8(code);
}

// An ampersand that begins no entity stays: real files have bare ones.
std::string decode_entities(std::string_view text) {
  constexpr std::size_t kLongestEntity = 10;
  std::string decoded;
  while (!text.empty()) {
    const std::size_t end =
        text.starts_with('&') ? text.substr(0, kLongestEntity).find(';') : std::string_view::npos;
    const auto character =
        end == std::string_view::npos ? std::nullopt : character_of(text.substr(1, end - 1));
    decoded += character ? std::string_view(*character) : text.substr(0, 1);
    text.remove_prefix(character ? end + 1 : 1);
  }
  return decoded;
}

class Parser {
 public:
  explicit Parser(std::string_view text) : rest_(text) {}

  GraphFile parse() {
    bool has_graph = false;
    for (std::string_view key = token(); !key.empty(); key = token()) {
      const std::string_view value = value_of(key);
      if (lowercase(key) != "graph" || value != "[") {
        skip(value);
      } else if (std::exchange(has_graph, true)) {
        fail("a second graph; a file may hold only one");
      } else {
        parse_graph();
      }
    }
    if (!has_graph) throw InputError("there is no \"graph [ ... ]\" in it");
    return std::move(graph_);
  }

 private:
  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    throw InputError("line ", line_, ": ", parts...);
  }

  std::string_view take(std::size_t count) {
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(taken.size());
    line_ += static_cast<std::size_t>(std::ranges::count(taken, '\n'));
    return taken;
  }

  // Empty at the end of the text.
  std::string_view token() {
    for (take(rest_.find_first_not_of(" \t\r\n")); rest_.starts_with('#');) {
      take(rest_.find('\n'));
      take(rest_.find_first_not_of(" \t\r\n"));
    }
    if (rest_.starts_with('[') || rest_.starts_with(']')) return take(1);
    if (!rest_.starts_with('"')) return take(rest_.find_first_of(" \t\r\n[]\""));
    const std::size_t end = rest_.find('"', 1);
    if (end == std::string_view::npos) fail("a string is not closed");
    return take(end + 1);
  }

  std::string_view token_in_list() {
    const std::string_view next = token();
    if (next.empty()) fail("the file ends before a \"]\"");
    return next;
  }

  std::string_view value_of(std::string_view key) {
    if (key == "[" || key == "]" || key.starts_with('"'))
      fail("expected a key, found ", quote(key));
    const std::string_view value = token();
    if (value.empty() || value == "]") fail(quote(key), " has no value");
    return value;
  }

  void skip(std::string_view value) {
    for (int depth = value == "[" ? 1 : 0; depth > 0;) {
      const std::string_view next = token_in_list();
      depth += static_cast<int>(next == "[") - static_cast<int>(next == "]");
    }
  }

  Attributes parse_attributes() {
    Attributes attributes;
    for (std::string_view key = token_in_list(); key != "]"; key = token_in_list()) {
      std::string_view value = value_of(key);
      skip(value);
      if (value.starts_with('"')) value = value.substr(1, value.size() - 2);
      attributes.emplace(lowercase(key), decode_entities(value));
    }
    return attributes;
  }

  void parse_graph() {
    for (std::string_view key = token_in_list(); key != "]"; key = token_in_list()) {
      const std::string_view value = value_of(key);
      const std::string kind = lowercase(key);
      if (value != "[" || (kind != "node" && kind != "edge")) {
        skip(value);
        continue;
      }
      const std::string place = concat("line ", line_);
      const Attributes attributes = parse_attributes();
      for (const auto& attribute : attributes) graph_.attribute_names.insert(attribute.first);
      const auto required = [&](const char* name) {
        if (!attributes.contains(name)) throw InputError(place, ": the ", kind, " has no ", name);
        return attributes.at(name);
      };
      if (kind == "node") {
        graph_.nodes.push_back({place, required("id"), attributes});
      } else {
        graph_.edges.push_back({place, required("source"), required("target")});
      }
    }
  }

  std::string_view rest_;
  std::size_t line_ = 1;
  GraphFile graph_;
};

bool is_gml(std::string_view line, std::string_view text) {
  const std::string word = lowercase(line.substr(0, line.find_first_of(" \t[")));
  if (word == "graph") {  // Other formats begin with that word too.
    const std::string_view rest = trim(line.substr(word.size()));
    return rest.empty() || rest.starts_with('[') || rest.starts_with('#');
  }
  return (word == "creator" || word == "version") && text.find('[') != std::string_view::npos;
}

}  // namespace

Format gml_format() {
  return {"GML", is_gml, [](std::string_view text, const GraphOptions& options) {
            return build_network(Parser(text).parse(), options);
          }};
}

}  // namespace reconverge::topologies

#include "topologies/cells.hpp"

#include <boost/tokenizer.hpp>

#include "bgp/support/text.hpp"

namespace reconverge::topologies {

Cells split_cells(std::string_view line, char separator) {
  // RFC 4180 doubles a quote, where the tokenizer wants an escape character.
  std::string escaped;
  bool quoted = false;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (quoted && line.substr(i).starts_with("\"\"")) {
      escaped += '\1';
      ++i;
    } else if (line[i] == '"') {
      quoted = !quoted;
    } else if (line[i] == '\1') {
      throw InputError("it has a control character");
    }
    escaped += line[i];
  }
  if (quoted) throw InputError("a quote is not closed");
  Cells cells;
  using Separator = boost::escaped_list_separator<char>;
  for (const std::string& cell :
       boost::tokenizer<Separator>(escaped, Separator('\1', separator, '"'))) {
    cells.emplace_back(trim(cell));
  }
  return cells;
}

}  // namespace reconverge::topologies

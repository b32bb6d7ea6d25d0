#include "topologies/cells.hpp"

#include <algorithm>
#include <array>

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

bool begins_with_spreadsheet_error(std::string_view text) {
  constexpr std::array kErrors{"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"};
  return std::ranges::any_of(kErrors, [&](const char* error) { return text.starts_with(error); });
}

std::optional<double> parse_number_cell(std::string_view text) {
  std::string number(text);
  const std::size_t comma = number.find(',');
  if (comma != std::string::npos && (number.size() != comma + 4 || number.starts_with('0')))
    number[comma] = '.';
  return parse_number(number);
}

Asn parse_asn_cell(std::string_view text) {
  const std::string_view whole = text.substr(0, text.find('.'));
  const std::string_view rest = text.substr(whole.size());
  if ((rest == ".0" || (rest.size() == 4 && whole.size() <= 3)) && parse_number(text)) {
    throw InputError(quote(text), " can be a formatted number or a dotted AS number; write ", whole,
                     rest == ".0" ? "" : rest.substr(1), " or AS", text);
  }
  return parse_asn(text);
}

}  // namespace reconverge::topologies

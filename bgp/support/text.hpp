// Helpers for reading users' text and for telling them what is wrong with it.
#pragma once

#include <cstdint>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace reconverge {

template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << parts);
  return text.str();
}

/// With a ? for each byte that is not UTF-8, and each character but the line feed that a terminal
/// would obey.
std::string printable(std::string_view text);
inline bool is_printable_line(std::string_view text) {
  return text.find('\n') == std::string_view::npos && printable(text) == text;
}

/// Something that a user gave is wrong. The message names the place, then the cause.
class InputError : public std::runtime_error {
 public:
  template <class... Parts>
  explicit InputError(const Parts&... parts) : std::runtime_error(printable(concat(parts...))) {}
};

/// Runs `work`, and puts `place` in front of any InputError that it throws.
template <class Work>
decltype(auto) at_place(std::string_view place, const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    if (place.empty()) throw;
    throw InputError(place, ": ", error.what());
  }
}

/// Also of the blanks that come with pasted text: no-break spaces and byte-order marks.
std::string_view trim(std::string_view text);
std::string lowercase(std::string_view text);
std::vector<std::string_view> split_words(std::string_view text);

/// Decimal digits and nothing else, up to `most`.
std::optional<std::uint64_t> parse_unsigned(std::string_view text, std::uint64_t most);

/// A finite decimal number and nothing else.
std::optional<double> parse_number(std::string_view text);

/// In double quotes, shortened, and without control characters that a terminal would obey.
std::string quote(std::string_view text);

/// "; did you mean ...?" with the nearest of `known`, or nothing if none is near.
std::string suggestion(std::string_view word, const std::vector<std::string_view>& known);

/// A suggestion if there is one, and otherwise the list of `known` words.
std::string suggestion_or_list(std::string_view word, const std::vector<std::string_view>& known);

}  // namespace reconverge

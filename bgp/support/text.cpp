#include "bgp/support/text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace reconverge {
namespace {

constexpr std::string_view kBlank = " \t\r\n";
constexpr std::size_t kLongestQuote = 80;

// Two letters that have changed places count as one mistake.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> previous = row;
  std::vector<std::size_t> before_that = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    before_that.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replace = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
      row[j] = std::min({replace, previous[j] + 1, row[j - 1] + 1});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], before_that[j - 2] + 1);
      }
    }
  }
  return row.back();
}

bool continues_utf8(char byte) { return (static_cast<unsigned char>(byte) & 0xc0U) == 0x80U; }

}  // namespace

std::string_view trim(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(kBlank)));
  return text.substr(0, text.find_last_not_of(kBlank) + 1);
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (text = trim(text); !text.empty(); text = trim(text.substr(words.back().size()))) {
    words.push_back(text.substr(0, text.find_first_of(kBlank)));
  }
  return words;
}

std::optional<std::uint64_t> parse_unsigned(std::string_view text, std::uint64_t most) {
  std::uint64_t value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(end - text.size(), end, value);
  if (error != std::errc() || stop != end || value > most) return std::nullopt;
  return value;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(end - text.size(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string quote(std::string_view text) {
  std::size_t shown = std::min(text.size(), kLongestQuote);
  while (shown > 0 && shown < text.size() && continues_utf8(text[shown])) --shown;
  std::string quoted = "\"";
  for (const char letter : text.substr(0, shown)) {
    const auto code = static_cast<unsigned char>(letter);
    if (letter == '\t') {
      quoted += "\\t";
    } else {
      quoted += code < ' ' || code == 0x7f ? '?' : letter;
    }
  }
  return quoted + (shown < text.size() ? "...\"" : "\"");
}

std::string suggestion(std::string_view word, const std::vector<std::string_view>& known) {
  const std::string lower = lowercase(word.substr(0, kLongestQuote));
  std::string_view nearest;
  std::size_t least = lower.size() < 2 ? 1 : ((lower.size() + 2) / 3) + 1;
  for (const std::string_view candidate : known) {
    const std::size_t distance = edit_distance(lower, lowercase(candidate));
    if (distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest.empty() ? "" : concat("; did you mean ", quote(nearest), "?");
}

std::string suggestion_or_list(std::string_view word, const std::vector<std::string_view>& known) {
  std::string text = suggestion(word, known);
  if (!text.empty()) return text;
  for (const std::string_view candidate : known) {
    text += concat(text.empty() ? "; expected one of: " : ", ", candidate);
  }
  return text;
}

}  // namespace reconverge

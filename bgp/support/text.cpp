#include "bgp/support/text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <numeric>

namespace reconverge {
namespace {

constexpr std::string_view kBlank = " \t\r\n";
constexpr std::array<std::string_view, 3> kWideBlanks{"\xc2\xa0", "\xe2\x80\x8b", "\xef\xbb\xbf"};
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

// Of the character that the text begins with; 0 if that is not well-formed (RFC 3629 section 4).
std::size_t utf8_length(std::string_view text) {
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(text[at]); };
  if (byte(0) < 0x80) return 1;
  const auto length = static_cast<std::size_t>(std::countl_one(byte(0)));
  if (byte(0) < 0xc2 || byte(0) > 0xf4 || text.size() < length ||
      !std::ranges::all_of(text.substr(1, length - 1), continues_utf8))
    return 0;
  const unsigned start = (byte(0) * 0x100U) + byte(1);
  const auto within = [&](unsigned least, unsigned most) {
    return least <= start && start <= most;
  };
  const bool is_excluded =
      within(0xe080, 0xe09f) || within(0xeda0, 0xedbf) || within(0xf080, 0xf08f) || start >= 0xf490;
  return is_excluded ? 0 : length;
}

// C0 and C1 controls, line separators, and the marks that reverse the text after them.
bool is_control(std::string_view character) {
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(character[at]); };
  if (character.size() == 1) return (byte(0) < ' ' && byte(0) != '\n') || byte(0) == 0x7f;
  if (character.starts_with("\xe2\x80")) return byte(2) >= 0xa8 && byte(2) <= 0xae;
  if (character.starts_with("\xe2\x81")) return byte(2) >= 0xa6 && byte(2) <= 0xa9;
  return byte(0) == 0xc2 && byte(1) < 0xa0;
}

bool has_combining_accent(std::string_view text) {
  return text.find('\xcc') != std::string_view::npos;
}

}  // namespace

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const std::string_view character = text.substr(0, utf8_length(text));
    shown += character.empty() || is_control(character) ? "?" : character;
    text.remove_prefix(std::max<std::size_t>(character.size(), 1));
  }
  return shown;
}

std::string_view trim(std::string_view text) {
  for (;;) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(kBlank)));
    text = text.substr(0, text.find_last_not_of(kBlank) + 1);
    const std::size_t size = text.size();
    for (const std::string_view blank : kWideBlanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
    if (text.size() == size) return text;
  }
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
    if (letter == '\t') {
      quoted += "\\t";
    } else {
      quoted += letter == '\n' ? '?' : letter;
    }
  }
  return printable(quoted) + (shown < text.size() ? "...\"" : "\"");
}

std::string suggestion(std::string_view word, const std::vector<std::string_view>& known) {
  const std::string lower = lowercase(word.substr(0, kLongestQuote));
  std::string_view nearest;
  std::size_t least = lower.size() < 2 ? 1 : ((lower.size() + 2) / 3) + 1;
  least += 2 * static_cast<std::size_t>(std::ranges::count(lower, '\xcc'));
  for (const std::string_view candidate : known) {
    if (candidate.size() >= lower.size() + least) continue;
    const std::size_t distance = edit_distance(lower, lowercase(candidate));
    if (distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  if (nearest.empty()) return "";
  const bool look_alike = has_combining_accent(word) != has_combining_accent(nearest);
  return concat("; did you mean ", quote(nearest), "?",
                look_alike ? " One of the two has its accents as separate characters" : "");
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

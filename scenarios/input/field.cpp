#include "scenarios/input/field.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <nlohmann/json.hpp>

namespace reconverge::scenarios {
namespace {

using Json = nlohmann::json;

std::string place_of_member(const std::string& parent, const std::string& key) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c == '-';
  };
  const bool plain = !key.empty() && std::ranges::all_of(key, is_plain);
  return parent + (parent.empty() ? "" : ".") + (plain ? key : quote(key));
}

// For the text up to a syntax error.
std::string_view hint_for(std::string_view token) {
  if (token.ends_with('\xe2') || token.ends_with('\''))
    return " (JSON has only straight double quotes)";
  if (token.ends_with('#')) return " (a comment begins with //)";
  const bool is_capital = token.ends_with('T') || token.ends_with('F') || token.ends_with('N');
  return is_capital ? " (the only bare words are true, false and null)" : "";
}

// Finds what the document parser would pass over or choke on.
class Checker final : public Json::json_sax_t {
 public:
  std::size_t values() const { return values_; }

  bool null() override { return value(); }
  bool boolean(bool /*value*/) override { return value(); }
  bool number_integer(number_integer_t /*value*/) override { return value(); }
  bool number_unsigned(number_unsigned_t /*value*/) override { return value(); }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return value(); }
  bool string(string_t& /*value*/) override { return value(); }
  bool binary(binary_t& /*value*/) override { return value(); }
  bool start_object(std::size_t /*size*/) override { return open(); }
  bool start_array(std::size_t /*size*/) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& key) override {
    levels_.back().key = key;
    if (!levels_.back().keys.insert(key).second) throw InputError(place(), ": given twice");
    if (!is_printable_line(key)) throw InputError(place(), ": it has a control character");
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& token,
                   const Json::exception& error) override {
    std::string_view message = error.what();
    message.remove_prefix(message.find("] ") + 2);
    constexpr std::string_view kLead = "parse error at ";
    if (message.starts_with(kLead)) message.remove_prefix(kLead.size());
    // The library goes on to repeat all that it has read, in bytes that may not be text.
    const std::size_t echo = message.find("; last read");
    const std::size_t expected = message.rfind("; expected");
    const bool has_both = echo != std::string_view::npos && expected != std::string_view::npos;
    const bool closes_early =
        message.find("unexpected '}'; expected string") != std::string_view::npos ||
        message.find("unexpected ']'; expected '['") != std::string_view::npos;
    throw InputError("not valid JSON: ", message.substr(0, echo),
                     has_both && expected > echo ? message.substr(expected) : "",
                     closes_early ? " (is there a comma after the last item?)" : hint_for(token));
  }

 private:
  static constexpr std::size_t kDeepest = 64;
  static constexpr std::size_t kMostValues = 50'000'000;

  struct Level {
    std::set<std::string> keys;
    std::string key;
    std::size_t values = 0;
  };

  bool value() {
    if (!levels_.empty()) ++levels_.back().values;
    if (++values_ > kMostValues) throw InputError("it has more than ", kMostValues, " values");
    return true;
  }
  bool open() {
    if (levels_.size() == kDeepest)
      throw InputError("its lists and objects are nested too deeply: the limit is ", kDeepest);
    value();
    levels_.emplace_back();
    return true;
  }
  bool close() {
    levels_.pop_back();
    return true;
  }
  std::string place() const {
    std::string place;
    for (const Level& level : levels_) {
      place = level.keys.empty() ? concat(place, '[', level.values - 1, ']')
                                 : place_of_member(place, level.key);
    }
    return place;
  }

  std::vector<Level> levels_;
  std::size_t values_ = 0;
};

}  // namespace

Field Field::parse(std::string_view text) {
  if (trim(text).empty()) throw InputError("it is empty");
  // The parser would take one for the end of the text.
  if (text.find('\0') != std::string_view::npos)
    throw InputError("not valid JSON: it has a zero byte");
  Checker checker;
  Json::sax_parse(text, &checker, Json::input_format_t::json, true, true);
  // To take a half-built document apart, the library allocates; so memory must run out before.
  constexpr std::size_t kBytesPerValue = 160;
  ::operator delete(::operator new(text.size() + (kBytesPerValue * checker.values())));
  return {std::make_shared<const Json>(Json::parse(text, nullptr, true, true)), ""};
}

Field Field::member(const std::string& key, const Json& value) const {
  return {{value_, &value}, place_of_member(place_, key)};
}

void Field::fail_expecting(std::string_view expected) const {
  if (is_list()) fail("expected ", expected, ", but found a list of ", value_->size());
  if (is_object()) fail("expected ", expected, ", but found an object");
  fail("expected ", expected, ", but found ", is_text() ? quote(text()) : value_->dump());
}

std::string Field::json() const { return value_->dump(); }

bool Field::is_null() const { return value_->is_null(); }
bool Field::is_boolean() const { return value_->is_boolean(); }
bool Field::is_number() const { return value_->is_number(); }
bool Field::is_text() const { return value_->is_string(); }
bool Field::is_list() const { return value_->is_array(); }
bool Field::is_object() const { return value_->is_object(); }

void Field::allow(const Keys& keys) const {
  if (!is_object()) fail_expecting("an object");
  for (const auto& entry : value_->items()) {
    if (std::ranges::count(keys, entry.key()) == 0) {
      fail("unknown key ", quote(entry.key()), suggestion_or_list(entry.key(), keys));
    }
  }
}

std::optional<Field> Field::find(std::string_view key) const {
  if (!is_object()) fail_expecting("an object");
  const auto found = value_->find(key);
  if (found == value_->end()) return std::nullopt;
  return member(found.key(), *found);
}

Field Field::at(std::string_view key) const {
  std::optional<Field> found = find(key);
  if (!found) fail(quote(key), " is missing");
  return std::move(*found);
}

std::vector<std::pair<std::string, Field>> Field::members() const {
  if (!is_object()) fail_expecting("an object");
  std::vector<std::pair<std::string, Field>> members;
  for (const auto& entry : value_->items()) {
    members.emplace_back(entry.key(), member(entry.key(), entry.value()));
  }
  return members;
}

std::vector<Field> Field::items() const {
  if (!is_list()) fail_expecting("a list");
  std::vector<Field> items;
  for (const Json& item : *value_) {
    items.push_back({{value_, &item}, place_ + '[' + std::to_string(items.size()) + ']'});
  }
  return items;
}

std::vector<Field> Field::one_or_more() const { return is_list() ? items() : std::vector{*this}; }

std::pair<Field, Field> Field::pair() const {
  if (!is_list() || value_->size() != 2) fail_expecting("a list of two");
  const std::vector<Field> both = items();
  return {both[0], both[1]};
}

bool Field::boolean() const {
  if (!is_boolean()) fail_expecting("true or false");
  return value_->get<bool>();
}

const std::string& Field::text() const {
  if (!value_->is_string()) {
    fail("expected a string, but found ", value_->is_primitive() ? value_->dump()
                                          : is_list()            ? "a list"
                                                                 : "an object");
  }
  return value_->get_ref<const std::string&>();
}

double Field::number(double least, double most) const {
  if (!is_number() || *value_ < least || *value_ > most) {
    fail_expecting(concat("a number from ", least, " to ", most));
  }
  return value_->get<double>();
}

std::uint64_t Field::integer(std::uint64_t least, std::uint64_t most) const {
  constexpr double kLargestExact = 9e15;
  const double approximate = is_number() ? value_->get<double>() : -1;
  const bool whole =
      value_->is_number_unsigned() ||
      (approximate >= 0 && approximate < kLargestExact && std::trunc(approximate) == approximate);
  if (!whole || value_->get<std::uint64_t>() < least || value_->get<std::uint64_t>() > most) {
    fail_expecting(concat("a whole number from ", least, " to ", most));
  }
  return value_->get<std::uint64_t>();
}

std::uint32_t Field::u32(std::uint32_t least) const {
  return static_cast<std::uint32_t>(integer(least, UINT32_MAX));
}

Duration Field::duration() const {
  if (is_text()) return parsed(parse_duration);
  if (!is_number()) fail_expecting("a duration such as \"30s\", or a number of seconds");
  return at_place(place_, [&] { return from_seconds(value_->get<double>()); });
}

Asn Field::asn() const {
  if (is_text()) return parsed(parse_asn);
  if (value_->is_number_float() && std::trunc(value_->get<double>()) != value_->get<double>()) {
    fail("expected a whole number, but found ", json(),
         "; a dotted AS number needs quotes, since 1.1 and 1.10 are one number to JSON");
  }
  const std::string digits = std::to_string(u32(1));
  return at_place(place_, [&] { return parse_asn(digits); });
}

std::size_t Field::choice(std::span<const std::string_view> names) const {
  const auto found = std::ranges::find(names, lowercase(trim(text())));
  if (found == names.end()) {
    fail("unknown value ", quote(text()), suggestion_or_list(text(), {names.begin(), names.end()}));
  }
  return static_cast<std::size_t>(found - names.begin());
}

}  // namespace reconverge::scenarios

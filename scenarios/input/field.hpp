// JSON from users. Every value knows its place, so that an error can name it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include "bgp/support/text.hpp"
#include "bgp/types.hpp"

namespace reconverge::scenarios {

/// Everything here throws InputError for a value of another kind.
class Field {
 public:
  using Keys = std::vector<std::string_view>;

  /// Comments are allowed; a key that stands twice is not.
  static Field parse(std::string_view text);

  const std::string& place() const { return place_; }

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... parts) const {
    throw InputError(place_, place_.empty() ? "" : ": ", parts...);
  }
  [[noreturn]] void fail_expecting(std::string_view expected) const;

  bool is_null() const;
  bool is_boolean() const;
  bool is_number() const;
  bool is_text() const;
  bool is_list() const;
  bool is_object() const;

  /// Requires an object with no other keys than these.
  void allow(const Keys& keys) const;
  std::optional<Field> find(std::string_view key) const;
  Field at(std::string_view key) const;
  std::vector<std::pair<std::string, Field>> members() const;

  std::vector<Field> items() const;
  /// The items of a list, or a single value as a list of one.
  std::vector<Field> one_or_more() const;
  std::pair<Field, Field> pair() const;

  std::string json() const;
  bool boolean() const;
  const std::string& text() const;
  double number(double least, double most) const;
  std::uint64_t integer(std::uint64_t least, std::uint64_t most) const;
  std::uint32_t u32(std::uint32_t least = 0) const;
  Duration duration() const;
  Asn asn() const;

  /// Gives the text to a parser, and adds the place to its errors.
  template <class Parse>
  auto parsed(const Parse& parse) const {
    const std::string& written = text();
    return at_place(place_, [&] { return parse(written); });
  }

  /// Which of the names it is, in any letter case.
  std::size_t choice(std::span<const std::string_view> names) const;
  template <class Enum>
  Enum choice(const Keys& names) const {
    return static_cast<Enum>(choice(std::span(names)));
  }

 private:
  Field(std::shared_ptr<const nlohmann::json> value, std::string place)
      : value_(std::move(value)), place_(std::move(place)) {}
  Field member(const std::string& key, const nlohmann::json& value) const;

  std::shared_ptr<const nlohmann::json> value_;  // Keeps the whole document alive.
  std::string place_;
};

/// Like Field::one_or_more, but an empty list is an error.
inline std::vector<Field> at_least_one(const Field& field) {
  std::vector<Field> items = field.one_or_more();
  if (items.empty()) field.fail("the list is empty");
  return items;
}

}  // namespace reconverge::scenarios

// The table that describes every attribute we know. A new attribute is a new row.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "bgp/wire/attributes.hpp"

namespace reconverge::bgp {

inline constexpr std::uint8_t kOptionalFlag = 0x80;
inline constexpr std::uint8_t kTransitiveFlag = 0x40;
inline constexpr std::uint8_t kPartialFlag = 0x20;
inline constexpr std::uint8_t kExtendedLengthFlag = 0x10;
inline constexpr std::uint8_t kOptionalTransitive = kOptionalFlag | kTransitiveFlag;

/// One attribute as it stands in an UPDATE.
struct RawAttribute {
  std::uint8_t flags = 0;
  std::uint8_t type = 0;
  Bytes value;
  Bytes whole;  // Type, length and value: the data of most errors.
};

/// Whether a whole one comes next.
bool has_attribute(Reader reader);
/// Throws ProtocolError.
RawAttribute take_attribute(Reader& reader);
/// Puts flags, type and length in front of the value that begins at `start`.
void insert_header(Buffer& out, std::size_t start, unsigned flags, std::uint8_t type);

struct AttributeDecoding {
  Encoding encoding = Encoding::kFourOctet;
  PathAttributes attributes;
  std::optional<AsPath> as4_path;
  std::optional<Aggregator> as4_aggregator;
};

/// What RFC 7606 section 7, or the attribute's own RFC, makes of a faulty one.
enum class OnFault : std::uint8_t {
  kWithdraw,
  kAlwaysWithdraw,  // Also without revised error handling.
  kDiscard,
  kDiscardUnlessFlagsAreWrong,
  kDiscardIfExternal,
};

struct AttributeKind {
  AttributeType type;
  std::uint8_t flags;  // The Optional and Transitive bits.
  /// Throws ProtocolError.
  void (*decode)(const RawAttribute& attribute, AttributeDecoding& into);
  /// Appends the value, or returns false if the route has no such attribute.
  bool (*encode)(const PathAttributes& from, Encoding encoding, Buffer& out);
  OnFault on_fault = OnFault::kWithdraw;
};

/// In ascending order of type.
std::span<const AttributeKind> attribute_kinds();
/// Null for a type that we do not know.
const AttributeKind* find_kind(std::uint8_t type);

}  // namespace reconverge::bgp

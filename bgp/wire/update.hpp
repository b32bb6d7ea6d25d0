// The UPDATE message (RFC 4271 4.3). Its attributes stay bytes here: see attributes.hpp.
#pragma once

#include <array>
#include <span>

#include "bgp/types.hpp"
#include "bgp/wire/bytes.hpp"
#include "bgp/wire/message.hpp"

namespace reconverge::bgp {

void put_prefix(Buffer& out, Prefix prefix);

/// A field of encoded prefixes whose syntax has been checked.
class PrefixList {
 public:
  PrefixList() = default;
  explicit PrefixList(Bytes field);

  bool empty() const { return field_.empty(); }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (Reader reader(field_); !reader.done();) visit(take_prefix(reader));
  }

 private:
  static Prefix take_prefix(Reader& reader);

  Bytes field_;
};

/// Points into the message that it was decoded from.
struct Update {
  PrefixList withdrawn;
  Bytes attributes;
  PrefixList announced;
};

/// The three fields, unread. Both throw ProtocolError.
std::array<Bytes, 3> split_update(Bytes message);
Update decode_update(Bytes message);

/// Whether one route with attributes of that size fits into a message (9.2).
bool fits_in_update(std::size_t attributes_size, Prefix prefix);

/// Each writes one UPDATE with as many of `prefixes` as fit, and returns how many that was.
std::size_t encode_withdrawals(std::span<const Prefix> prefixes, Buffer& out);
std::size_t encode_announcements(Bytes attributes, std::span<const Prefix> prefixes, Buffer& out);

}  // namespace reconverge::bgp

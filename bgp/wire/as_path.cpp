#include "bgp/wire/as_path.hpp"

#include <algorithm>

namespace reconverge::bgp {
namespace {

std::optional<AsPath> decode_segments(Bytes value, std::size_t width, bool drop_confederation) {
  AsPath path;
  for (Reader reader(value); !reader.done();) {
    if (!reader.has(2)) return std::nullopt;
    const std::uint8_t type = reader.u8();
    const std::size_t count = reader.u8();
    if (count == 0 || !reader.has(count * width)) return std::nullopt;
    Reader members(reader.take(count * width));
    if (type < raw(SegmentType::kAsSet) || type > raw(SegmentType::kAsConfedSet))
      return std::nullopt;
    if (drop_confederation && type >= raw(SegmentType::kAsConfedSequence)) continue;
    PathSegment& segment = path.segments.emplace_back();
    segment.type = static_cast<SegmentType>(type);
    segment.members.reserve(count + 1);  // The next step is usually a prepend.
    while (!members.done()) segment.members.push_back(Asn{members.number(width)});
  }
  return path;
}

}  // namespace

std::size_t AsPath::length() const {
  std::size_t total = 0;
  for (const PathSegment& segment : segments) {
    total += segment.type == SegmentType::kAsSet ? 1 : segment.members.size();
  }
  return total;
}

std::optional<Asn> AsPath::first() const {
  if (empty() || segments.front().type == SegmentType::kAsSet) return std::nullopt;
  return segments.front().members.front();
}

bool AsPath::needs_four_octets() const {
  return std::ranges::any_of(segments, [](const PathSegment& segment) {
    return std::ranges::max(segment.members) > kLargestTwoOctetAsn;
  });
}

void AsPath::prepend(Asn asn, std::size_t copies) {
  for (; copies > 0; --copies) {
    if (!first() || segments.front().members.size() == kLongestSegment) {
      segments.emplace(segments.begin());
    }
    std::vector<Asn>& members = segments.front().members;
    members.insert(members.begin(), asn);
  }
}

std::string to_string(const AsPath& path) {
  std::string text;
  for (const PathSegment& segment : path.segments) {
    const bool is_set = segment.type == SegmentType::kAsSet;
    if (!text.empty()) text += ' ';
    if (is_set) text += '{';
    for (const Asn asn : segment.members) {
      text += std::to_string(raw(asn));
      text += is_set ? ',' : ' ';
    }
    text.pop_back();
    if (is_set) text += '}';
  }
  return text;
}

void encode_as_path(const AsPath& path, std::size_t width, Buffer& out) {
  for (const PathSegment& segment : path.segments) {
    put_u8(out, raw(segment.type));
    put_u8(out, segment.members.size());
    for (const Asn asn : segment.members) {
      put_number(out, width, raw(width == 2 && asn > kLargestTwoOctetAsn ? kAsTrans : asn));
    }
  }
}

std::optional<AsPath> decode_as_path(Bytes value, std::size_t width) {
  return decode_segments(value, width, false);
}

std::optional<AsPath> decode_as4_path(Bytes value) {
  return value.empty() ? std::nullopt : decode_segments(value, 4, true);
}

bool encoded_path_contains(Bytes value, Asn asn) {
  for (Reader reader(value); !reader.done();) {
    reader.u8();
    for (unsigned count = reader.u8(); count > 0; --count) {
      if (reader.u32() == raw(asn)) return true;
    }
  }
  return false;
}

AsPath merge_as4_path(const AsPath& as_path, const AsPath& as4_path) {
  if (as_path.length() < as4_path.length()) return as_path;
  std::size_t missing = as_path.length() - as4_path.length();
  AsPath merged;
  for (auto segment = as_path.segments.begin(); missing > 0; ++segment) {
    PathSegment& taken = merged.segments.emplace_back(*segment);
    if (taken.type == SegmentType::kAsSet) {
      --missing;
    } else {
      taken.members.resize(std::min(missing, taken.members.size()));
      missing -= taken.members.size();
    }
  }
  for (const PathSegment& segment : as4_path.segments) {
    PathSegment* last = merged.empty() ? nullptr : &merged.segments.back();
    if (last != nullptr && last->type == SegmentType::kAsSequence && segment.type == last->type &&
        last->members.size() + segment.members.size() <= kLongestSegment) {
      last->members.insert(last->members.end(), segment.members.begin(), segment.members.end());
    } else {
      merged.segments.push_back(segment);
    }
  }
  return merged;
}

}  // namespace reconverge::bgp

#include "bgp/rib/path_aggregation.hpp"

#include <algorithm>
#include <set>

namespace reconverge::bgp {
namespace {

using Tuple = std::pair<SegmentType, Asn>;
using Tuples = std::vector<Tuple>;

Tuples tuples_of(const AsPath& path) {
  Tuples tuples;
  for (const PathSegment& segment : path.segments) {
    for (const Asn asn : segment.members) tuples.emplace_back(segment.type, asn);
  }
  return tuples;
}

// Only one copy would stay, and it should be the one that the paths have in common.
Tuples without_prepends(Tuples tuples) {
  tuples.erase(std::unique(tuples.begin(), tuples.end()), tuples.end());
  return tuples;
}

AsPath path_of(const Tuples& tuples) {
  AsPath path;
  for (const auto& [type, asn] : tuples) {
    if (path.empty() || path.segments.back().type != type ||
        path.segments.back().members.size() == kLongestSegment) {
      path.segments.push_back({type, {}});
    }
    path.segments.back().members.push_back(asn);
  }
  for (PathSegment& segment : path.segments) {
    if (segment.type == SegmentType::kAsSet) std::ranges::sort(segment.members);
  }
  return path;
}

}  // namespace

AsPath aggregate_paths(const AsPath& a, const AsPath& b) {
  if (a == b) return a;
  const Tuples first = tuples_of(a);
  const Tuples second = tuples_of(b);
  Tuples merged(first.begin(), std::ranges::mismatch(first, second).in1);
  std::set<Asn> seen;
  for (const Tuple& tuple : merged) seen.insert(tuple.second);
  for (const Tuples* tuples : {&first, &second}) {
    for (const Tuple& tuple : *tuples) {
      if (seen.insert(tuple.second).second) merged.emplace_back(SegmentType::kAsSet, tuple.second);
    }
  }
  return path_of(merged);
}

AsPath aggregate_paths_in_order(const AsPath& a, const AsPath& b) {
  if (a == b) return a;
  const Tuples first = without_prepends(tuples_of(a));
  const Tuples second = without_prepends(tuples_of(b));
  // common[i][j] is the length of the longest common subsequence of first[0, i) and second[0, j).
  std::vector common(first.size() + 1, std::vector<int>(second.size() + 1));
  for (std::size_t i = 0; i < first.size(); ++i) {
    for (std::size_t j = 0; j < second.size(); ++j) {
      common[i + 1][j + 1] =
          first[i] == second[j] ? common[i][j] + 1 : std::max(common[i][j + 1], common[i + 1][j]);
    }
  }
  // From the right, since it is the rightmost occurrence of an AS that stays.
  Tuples merged;
  std::set<Asn> seen;
  const auto keep = [&](SegmentType type, Asn asn) {
    if (seen.insert(asn).second) merged.emplace_back(type, asn);
  };
  for (std::size_t i = first.size(), j = second.size(); i > 0 || j > 0;) {
    if (i > 0 && j > 0 && first[i - 1] == second[j - 1]) {
      --i;
      --j;
      keep(first[i].first, first[i].second);
    } else if (j == 0 || (i > 0 && common[i - 1][j] >= common[i][j - 1])) {
      keep(SegmentType::kAsSet, first[--i].second);
    } else {
      keep(SegmentType::kAsSet, second[--j].second);
    }
  }
  std::ranges::reverse(merged);
  return path_of(merged);
}

}  // namespace reconverge::bgp

// The two ways in which RFC 4271 makes one AS_PATH of two.
#pragma once

#include "bgp/wire/as_path.hpp"

namespace reconverge::bgp {

/// 9.2.2.2: their common beginning, and then a set of all the rest.
AsPath aggregate_paths(const AsPath& a, const AsPath& b);

/// Appendix F.6: all that they have in the same order, with sets of the rest in between.
AsPath aggregate_paths_in_order(const AsPath& a, const AsPath& b);

}  // namespace reconverge::bgp

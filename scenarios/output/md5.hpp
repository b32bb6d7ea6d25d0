#pragma once

#include <array>

#include "bgp/wire/bytes.hpp"

namespace reconverge::scenarios {

/// RFC 1321. The MD5 of Boost 1.74 is private, and its result has since changed form.
std::array<std::uint8_t, 16> md5(bgp::Buffer message);

}  // namespace reconverge::scenarios

// CAIDA's AS relationships, serial 1 and 2: lines of "provider|customer|-1" and "peer|peer|0".
#pragma once

#include <string_view>

#include "topologies/network.hpp"

namespace reconverge::topologies {

Network read_caida(std::string_view text);

}  // namespace reconverge::topologies

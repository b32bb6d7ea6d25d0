// The events that make and end hijacks and leaks.
#pragma once

#include "scenarios/input/arguments.hpp"

namespace reconverge::scenarios {

Command read_hijack(Arguments& arguments);
Command read_leak(Arguments& arguments);
Command read_end_of_leak(Arguments& arguments);

}  // namespace reconverge::scenarios

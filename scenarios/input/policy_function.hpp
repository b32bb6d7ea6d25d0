// Policies that are functions of the program that runs the simulation.
#pragma once

#include <functional>

#include "bgp/policy/policy.hpp"
#include "scenarios/input/field.hpp"

namespace reconverge::scenarios {

/// Gets a route and its context as JSON, and gives a term as JSON.
using PolicyFunction = std::function<std::string(const std::string&)>;

/// What finds the function that a document refers to. A front end sets it once, before all else.
std::function<PolicyFunction(const std::string& reference)>& function_finder();

/// Reads {"function": REFERENCE, "name": NAME}.
bgp::Policy read_policy_function(const Field& field);

}  // namespace reconverge::scenarios

// Cuts a ring of five ASes, and prints the long way round.
#include <iostream>

#include <reconverge/reconverge.hpp>

int main() {
  const auto run = reconverge::Run::from_json(R"({
    "topology": {"generator": "ring", "n": 5},
    "routers": {"AS1": {"originate": ["192.0.2.0/24"]}},
    "events": [{"after": "converged", "do": "link_down", "between": ["AS1", "AS2"]}]
  })");
  std::cout << run.verdict() << ": " << run.as_path("AS2", "192.0.2.0/24").value_or("no route")
            << '\n';
}

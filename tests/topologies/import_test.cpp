#include "topologies/import.hpp"

#include "bgp/support/text.hpp"
#include "tests/support/bytes.hpp"
#include "tests/support/catch.hpp"

namespace reconverge::topologies {
namespace {

// Here for the sanitizers' sake; what the importers make of good files is tested from Python.
TEST_CASE("A damaged topology file is either read or refused with an InputError") {
  const std::string valid = GENERATE(
      as<std::string>(), "# comment\n1|2|-1\n2|3|0|bgp\n", "a b 1.5\nb c 2\n",
      "source,target,delay\n\"a, b\",c,5ms\nc,d,1s\n",
      "Topology: ( 2 Nodes, 1 Edges )\nNodes: ( 2 )\n0 1 1 1 1 0 RT_NODE\n1 2 2 1 1 0 RT_NODE\n"
      "Edges: ( 1 )\n0 0 1 1.4 0.5 10 0 0 E_RT U\n",
      "1 @Aa,+X + bb (1) -> <2> =a.net r0\n2 @Bb (1) -> <1> =b.net r0\n",
      R"(graph [ node [ id 0 label "A&amp;&#228;" Latitude 1.5 Longitude 2 ] node [ id 1 x [ y 1 ] ]
                 edge [ source 0 target 1 ] ])",
      R"(<?xml version="1.0"?><graphml><key id="d" attr.name="label"/><!-- c --><graph>
         <node id="0"><data key="d">A</data></node><node id="1"/><edge source="0" target="1"/>
         </graph></graphml>)");
  CHECK_FALSE(import_topology(valid).links().empty());
  test::Dice dice(1);
  int refused = 0;
  for (int round = 0; round < 2000; ++round) {
    std::string text = valid;
    text[dice.below(text.size())] = valid[dice.below(valid.size())];
    if (dice.one_in(4)) text.resize(dice.below(text.size()));
    try {
      import_topology(text);
    } catch (const InputError&) {
      ++refused;
    }
  }
  CHECK(refused > 100);
}

TEST_CASE("Deep nesting does not overflow the stack") {
  std::string xml = "<graphml>";
  std::string gml = "graph [ ";
  for (int depth = 0; depth < 200'000; ++depth) {
    xml += "<a b='/>'>";
    gml += "a [ ";
  }
  CHECK_THROWS_AS(import_topology(xml), InputError);
  CHECK_THROWS_AS(import_topology(gml), InputError);
}

}  // namespace
}  // namespace reconverge::topologies

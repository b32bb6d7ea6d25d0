// Routes that real peers once sent, with their times.
#pragma once

#include <string>
#include <vector>

#include "bgp/rib/attribute_table.hpp"
#include "bgp/rib/prefix_table.hpp"

namespace reconverge::bgp {

struct Recording {
  struct Peer {
    Asn asn{};
    std::string address;
    bool has_routes = false;
  };
  struct Change {
    PrefixId prefix{};
    AttributesId attributes = kNoRoute;
  };
  /// What one peer did at one time: the changes up to `end`, from where the last batch ended.
  struct Batch {
    Duration time{};  // Since the first record.
    std::uint32_t peer = 0;
    bool loses_all = false;  // Before them, since its session has ended.
    std::size_t end = 0;
  };

  std::vector<Peer> peers;
  std::vector<Batch> batches;
  LargeVector<Change> changes;
  PrefixTable prefixes;
  /// As the peer itself holds the routes, so without its AS in front.
  AttributeTable attributes;
};

}  // namespace reconverge::bgp

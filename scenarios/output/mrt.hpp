#pragma once

#include "scenarios/output/recorder.hpp"

namespace reconverge::scenarios {

/// Writes RFC 6396 records: what the chosen routers receive, and at the end their tables.
class Mrt final : public Recorder {
 public:
  Mrt(sim::World& world, std::ostream& out, RouterChoice chosen);

  bool wants_keepalives() const override { return true; }
  void on_state_change(const sim::World& world, const StateChange& change) override;
  void on_message(const sim::World& world, const Message& message) override;
  void finish() override;

 private:
  void put_record(std::uint16_t type, std::uint16_t subtype, bgp::Bytes body);
  bgp::Buffer begin_session_record(sim::EndId end, std::size_t asn_width) const;
  void put_peer_index(sim::RouterId router);
  void put_table(sim::RouterId router);

  const sim::World& world_;
  RouterChoice chosen_;
};

}  // namespace reconverge::scenarios

#pragma once

#include "scenarios/output/recorder.hpp"

namespace reconverge::scenarios {

/// Writes each TCP segment to or from the chosen routers as an IP packet, at the time it is sent.
class Pcap final : public Recorder {
 public:
  Pcap(sim::World& world, std::ostream& out, RouterChoice chosen);

  void on_segment(const sim::World& world, sim::EndId from, const sim::Segment& segment) override;

 private:
  RouterChoice chosen_;
};

}  // namespace reconverge::scenarios

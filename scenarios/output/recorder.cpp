#include "scenarios/output/recorder.hpp"

#include "scenarios/output/film.hpp"
#include "scenarios/output/mrt.hpp"
#include "scenarios/output/pcap.hpp"
#include "scenarios/output/trace.hpp"

namespace reconverge::scenarios {

std::unique_ptr<Recorder> make_recorder(std::string_view format, Simulation& simulation,
                                        std::ostream& out, const RouterChoice& chosen) {
  if (format == "trace") return std::make_unique<Trace>(simulation, out);
  if (format == "pcap") return std::make_unique<Pcap>(simulation.world(), out, chosen);
  if (format == "mrt") return std::make_unique<Mrt>(simulation.world(), out, chosen);
  if (format == "film") return std::make_unique<Film>(simulation, out, chosen);
  throw InputError("there is no output ", quote(format));
}

}  // namespace reconverge::scenarios

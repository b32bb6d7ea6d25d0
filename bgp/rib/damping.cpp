#include "bgp/rib/damping.hpp"

#include <cmath>

#include "bgp/support/text.hpp"

namespace reconverge::bgp {
namespace {

using std::chrono::seconds;

constexpr std::uint64_t kThousand = 1000;

// 2 to the power of minus elapsed / half_life, by its binary digits. Unlike exp2, square roots and
// products are the same on every platform.
double decay(Duration elapsed, Duration half_life) {
  constexpr int kDigits = 32;
  constexpr Duration::rep kAsGoodAsZero = 64;
  double factor = std::ldexp(1, -static_cast<int>(std::min(elapsed / half_life, kAsGoodAsZero)));
  double root = 0.5;
  elapsed %= half_life;
  for (int digit = 0; digit < kDigits; ++digit) {
    root = std::sqrt(root);
    elapsed *= 2;
    if (elapsed >= half_life) factor *= root;
    elapsed %= half_life;
  }
  return factor;
}

std::uint64_t penalty_after(const FlapRecord& record, Duration elapsed, const Damping& damping) {
  return static_cast<std::uint64_t>(static_cast<double>(record.thousandths) *
                                    decay(elapsed, damping.half_life));
}

bool is_reusable(std::uint64_t thousandths, const Damping& damping) {
  return thousandths < damping.reuse * kThousand;
}

// To the second.
void await_reuse(const Context& speaker, PathKey path, const FlapRecord& record) {
  const Damping& damping = *speaker.settings(path.peer).damping;
  const Duration elapsed = speaker.host.now() - record.at;
  seconds low{};
  seconds high = std::chrono::ceil<seconds>(damping.max_suppress) + seconds(1);
  while (high - low > seconds(1)) {
    const seconds middle = (low + high) / 2;
    (is_reusable(penalty_after(record, elapsed + middle, damping), damping) ? high : low) = middle;
  }
  speaker.host.arm({Alarm::Kind::kReuse, path}, high);
}

}  // namespace

void note_flap(const Context& speaker, PathKey path, AttributesId before, AttributesId after) {
  const Damping& damping = *speaker.settings(path.peer).damping;
  if (before == after || (before == kNoRoute && !speaker.self.extensions->flaps.contains(path)))
    return;
  Extensions& state = speaker.self.extensions.write();
  FlapRecord& record = state.flaps[path];
  std::uint32_t penalty = damping.attribute_change;
  if (before == kNoRoute) penalty = record.withdrawn ? damping.readvertisement : 0;
  if (after == kNoRoute) penalty = damping.withdrawal;
  record.withdrawn = after == kNoRoute;

  const Duration now = speaker.host.now();
  record.thousandths = penalty_after(record, now - record.at, damping) + (penalty * kThousand);
  record.at = now;
  // 4.5: the ceiling is what decays to the reuse threshold in the longest time allowed.
  const double ceiling = static_cast<double>(damping.reuse * kThousand) /
                         decay(damping.max_suppress, damping.half_life);
  if (static_cast<double>(record.thousandths) > ceiling) {
    record.thousandths = static_cast<std::uint64_t>(ceiling);
  }
  if (!record.suppressed && record.thousandths > damping.suppress * kThousand) {
    record.suppressed = true;
    await_reuse(speaker, path, record);
    speaker.host.notice(
        {NoticeKind::kRouteDamped, path.peer, speaker.tables.prefixes[path.prefix],
         concat("it is suppressed, at a penalty of ", record.thousandths / kThousand)});
  }
  if (record.suppressed && after != kNoRoute) state.held_down.insert(path);
}

bool try_to_reuse(const Context& speaker, PathKey path) {
  Extensions& state = speaker.self.extensions.write();
  const auto found = state.flaps.find(path);
  if (found == state.flaps.end() || !found->second.suppressed) return false;
  FlapRecord& record = found->second;
  const Damping& damping = *speaker.settings(path.peer).damping;
  if (!is_reusable(penalty_after(record, speaker.host.now() - record.at, damping), damping)) {
    await_reuse(speaker, path, record);
    return false;
  }
  record.suppressed = false;
  return state.held_down.erase(path) != 0;
}

}  // namespace reconverge::bgp

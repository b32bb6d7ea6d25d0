// reconverge_swarm [COUNT [FIRST_SEED]], or reconverge_swarm SCENARIO to judge one again.
#include <fstream>
#include <iostream>
#include <map>
#include <thread>

#include <sys/wait.h>
#include <unistd.h>

#include "tests/swarm/swarm.hpp"

namespace reconverge::swarm {
namespace {

std::string kind_of(const std::string& fault) { return fault.substr(0, fault.find(':')); }

/// Judges in a process of its own, so that a crash or a hang is a finding like any other.
class Trial {
 public:
  explicit Trial(const std::function<Json()>& scenario) {
    constexpr unsigned kMostSeconds = 120;
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0) throw std::system_error(errno, std::generic_category());
    child_ = fork();
    if (child_ < 0) throw std::system_error(errno, std::generic_category());
    if (child_ == 0) {
      alarm(kMostSeconds);
      const std::string fault = fault_of(scenario()).substr(0, PIPE_BUF);
      _exit(write(ends[1], fault.data(), fault.size()) < 0 ? 1 : 0);
    }
    close(ends[1]);
    answer_ = ends[0];
  }

  std::string wait() const {
    int status = 0;
    waitpid(child_, &status, 0);
    std::string fault(PIPE_BUF, '\0');
    fault.resize(
        static_cast<std::size_t>(std::max<ssize_t>(read(answer_, fault.data(), fault.size()), 0)));
    close(answer_);
    return status == 0 ? fault : concat("crash or hang: status ", status);
  }

 private:
  static std::string fault_of(Json scenario) {
    try {
      return judge(scenario);
    } catch (const InputError& error) {
      return concat("the scenario is refused: ", error.what());
    } catch (const std::exception& error) {
      return concat("exception: ", error.what());
    }
  }

  pid_t child_ = 0;
  int answer_ = -1;
};

std::string try_out(const Json& scenario) {
  return Trial([&] { return scenario; }).wait();
}

void report(std::uint64_t seed, const std::string& kind) {
  Json small =
      shrink(draw_scenario(seed), [&](const Json& it) { return kind_of(try_out(it)) == kind; });
  const std::string fault = try_out(small);
  if (kind != "crash or hang" && kind != "exception" && kind != "the scenario is refused")
    judge(small);
  std::cout << "seed " << seed << ": " << fault << '\n' << small << '\n' << std::flush;
}

int run_batch(std::uint64_t count, std::uint64_t first) {
  const std::size_t most_running =
      std::size_t{2} * std::max(1U, std::thread::hardware_concurrency());
  std::map<std::string, std::vector<std::uint64_t>> failures;
  std::deque<Trial> running;
  for (std::uint64_t done = 0; done < count; ++done) {
    while (running.size() < most_running && done + running.size() < count)
      running.emplace_back([seed = first + done + running.size()] { return draw_scenario(seed); });
    const std::string kind = kind_of(running.front().wait());
    running.pop_front();
    if (kind.empty()) continue;
    failures[kind].push_back(first + done);
    if (failures[kind].size() == 1) report(first + done, kind);
  }
  std::size_t failed = 0;
  for (const auto& [kind, seeds] : failures) {
    failed += seeds.size();
    std::cout << kind << ": " << seeds.size() << " times, as in seeds";
    for (const std::uint64_t seed : std::span(seeds).first(std::min<std::size_t>(seeds.size(), 10)))
      std::cout << ' ' << seed;
    std::cout << '\n';
  }
  std::cout << count - failed << " of " << count << " storms healed\n";
  return failed == 0 ? 0 : 1;
}

int run(const std::vector<std::string>& arguments) {
  const auto number = [&](std::size_t index, std::uint64_t usual) {
    return index < arguments.size() ? parse_unsigned(arguments[index], INT64_MAX) : usual;
  };
  const auto count = number(0, 100'000);
  const auto first = number(1, 1);
  if (count && first && arguments.size() <= 2) return run_batch(*count, *first);
  const Json scenario = Json::parse(std::ifstream(arguments[0]), nullptr, false, true);
  if (arguments.size() != 1 || !scenario.is_object()) {
    std::cerr
        << "Give [COUNT [FIRST_SEED]], or the file of a scenario that a failure has printed\n";
    return 2;
  }
  const std::string fault = try_out(scenario);
  std::cout << (fault.empty() ? "It heals" : fault) << '\n';
  return fault.empty() ? 0 : 1;
}

}  // namespace
}  // namespace reconverge::swarm

int main(int count, char** arguments) {
  return reconverge::swarm::run({arguments + 1, arguments + count});
}

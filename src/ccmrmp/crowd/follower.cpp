#include "ccmrmp/crowd/follower.hpp"

#include <limits>

namespace ccmrmp {

void follow_in_order(std::span<const std::unique_ptr<Follower>> followers,
                     const std::vector<std::vector<Precedence>>& precedences, const Deadline& deadline) {
  std::vector<int> under_way;
  for (int robot = 0; robot < std::ssize(followers); ++robot) {
    if (!followers[robot]->has_arrived()) under_way.push_back(robot);
  }
  std::vector<std::size_t> met(followers.size());
  std::vector<double> limits(followers.size());
  for (int step = 0; !under_way.empty(); ++step) {
    if (step >= kMaxSteps - 1000)
      throw OffRoadmap(under_way[0], "would need more steps than a plan may have");
    if (step % 16 == 0 && deadline.expired()) throw OutOfTime();
    const auto is_met = [&](const Precedence& wait) {
      return (wait.robot == Precedence::kTraffic ? step : followers[wait.robot]->progress()) >= wait.until;
    };
    for (const int robot : under_way) {
      const std::vector<Precedence>& waits = precedences[robot];
      while (met[robot] < waits.size() && is_met(waits[met[robot]])) ++met[robot];
      limits[robot] =
          met[robot] < waits.size() ? waits[met[robot]].at : std::numeric_limits<double>::infinity();
    }
    std::erase_if(under_way, [&](int robot) {
      followers[robot]->step(limits[robot]);
      return followers[robot]->has_arrived();
    });
  }
}

}  // namespace ccmrmp

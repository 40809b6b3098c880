#include "ccmrmp/search/guided/guided.hpp"

#include <deque>

#include "ccmrmp/search/guided/errands.hpp"

namespace ccmrmp {

std::optional<Paths> plan_jointly(const Assignment& assignment, Atlas& atlas, int effort,
                                  const Deadline& deadline) {
  std::deque<Screen> screens;
  std::vector<Errand> errands;
  for (const int robot : assignment.group) {
    Screen& screen = screens.emplace_back(assignment, assignment.world->agents[robot]);
    Errand& errand = errands.emplace_back(screen);
    // A robot that grows unsure while it is parked lasts longest at its goal's centre.
    if (screen.beliefs().depend_on_path() && effort % 2 == 0) errand.slack /= 3;
  }
  const auto motions = run_errands(assignment, errands, atlas, effort, deadline);
  for (const Screen& screen : screens) {
    if (assignment.work != nullptr) *assignment.work += screen.work();
  }
  if (!motions) return std::nullopt;
  Paths paths;
  for (std::size_t member = 0; member < screens.size(); ++member) {
    if (!paths.emplace_back(screens[member].path((*motions)[member]))) return std::nullopt;
  }
  return paths;
}

}  // namespace ccmrmp

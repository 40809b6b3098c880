#include "ccmrmp/search/reservations/path.hpp"

#include <algorithm>
#include <tuple>

#include "ccmrmp/belief/horizon.hpp"

namespace ccmrmp {

Plan assemble(const Problem& problem, const Paths& paths) {
  int last = traffic_horizon(problem);
  for (const PathPtr& path : paths) last = std::max(last, path->track.arrival());

  Plan plan;
  plan.robots.reserve(paths.size());
  for (const PathPtr& path : paths) {
    const int settled = path->last_listed();
    std::vector<int>& fixes = plan.robots.emplace_back(path->trajectory).fixes;
    if (!fixes.empty() && fixes.back() == settled) {
      while (fixes.back() < last) fixes.push_back(fixes.back() + 1);
    }
    std::erase_if(fixes, [&](int step) { return step > last; });
    for (const Link& link : path->links) {
      const int until = link.step == settled ? last : std::min(link.step, last);
      const auto [first, second] = std::minmax(link.first, link.second);
      for (int step = link.step; step <= until; ++step) plan.links.push_back({step, first, second});
    }
  }
  std::ranges::sort(plan.links, {},
                    [](const Link& link) { return std::tuple(link.step, link.first, link.second); });
  return plan;
}

}  // namespace ccmrmp

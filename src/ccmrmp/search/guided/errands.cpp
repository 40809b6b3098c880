#include "ccmrmp/search/guided/errands.hpp"

#include <utility>

#include "ccmrmp/search/guided/best_first.hpp"
#include "ccmrmp/search/guided/sipp.hpp"

namespace ccmrmp {
namespace {

void equip(Runner& runner, const Assignment& assignment, bool halting) {
  const Errand& errand = *runner.errand;
  if (runner.route.lattice().has_whole_step_edges()) {
    runner.moves = lattice_moves(errand, runner.route);
  } else {
    runner.moves = halting ? halting_moves(errand, runner.route)
                           : steered_moves(*assignment.world, errand, runner.route);
  }
  runner.period = runner.moves->period();
  runner.quiet = std::max({errand.screen->quiet_from(), errand.not_before, errand.horizon}) + runner.period;
  if (errand.screen->beliefs().depend_on_path() && errand.parks) {
    runner.guide.emplace(*assignment.world, errand, std::max(errand.horizon, assignment.ledger->horizon()));
  }
}

}  // namespace

std::optional<std::vector<Motion>> run_errands(const Assignment& assignment, std::span<const Errand> errands,
                                               Atlas& atlas, int effort, const Deadline& deadline) {
  constexpr int kMostReroutes = 8;
  const bool halting = effort % 2 == 1 && (errands.size() > 1 || effort > 1);
  std::deque<Runner> runners;
  for (const Errand& errand : errands) {
    std::optional<Route> route = Route::find(errand, atlas, effort, assignment, deadline);
    if (!route) return std::nullopt;
    equip(runners.emplace_back(Runner{&errand, std::move(*route)}), assignment, halting);
  }
  Runner& first = runners.front();
  const bool reroutes = runners.size() == 1 && !first.guide && first.moves->keeps_to_edges();
  // Alone, from its start, and with beliefs that do not depend on its path, it can be planned with safe
  // intervals.
  const Errand& errand = errands.front();
  const bool has_intervals =
      runners.size() == 1 && !errand.screen->beliefs().depend_on_path() && errand.parks && errand.step == 0;
  const auto by_intervals = [&]() -> std::optional<std::vector<Motion>> {
    std::optional<Motion> motion =
        has_intervals ? safe_interval_search(assignment, errand, first.route, effort, deadline)
                      : std::nullopt;
    if (!motion) return std::nullopt;
    return std::vector{std::move(*motion)};
  };
  for (int left = reroutes ? kMostReroutes : 0;; --left) {
    Outcome outcome = best_first(assignment, runners, effort, left > 0, deadline);
    if (!outcome.motions.empty()) return std::move(outcome.motions);
    if (outcome.blocked.empty()) return by_intervals();
    if (!first.route.avoid(outcome.blocked)) {
      if (assignment.strict || deadline.expired()) return std::nullopt;
      left = 1;  // there is no way round: go through
    }
    equip(first, assignment, halting);
  }
}

}  // namespace ccmrmp

#include "ccmrmp/search/guided/solve_queries.hpp"

#include <utility>

#include "ccmrmp/search/guided/best_first.hpp"
#include "ccmrmp/search/guided/sipp.hpp"

namespace ccmrmp {
namespace {

void choose_moves(RobotSearch& member, const Request& request, bool rest_to_rest) {
  const Query& query = *member.query;
  if (member.route.lattice().has_whole_step_edges()) {
    member.moves = lattice_moves(query, member.route);
  } else {
    member.moves = rest_to_rest ? rest_to_rest_moves(query, member.route)
                                : steered_moves(*request.world, query, member.route);
  }
  member.period = member.moves->period();
  member.static_step =
      std::max({query.validator->static_from(), query.not_before, query.horizon}) + member.period;
  if (query.validator->beliefs().depend_on_path() && query.parks) {
    member.guide.emplace(*request.world, query, std::max(query.horizon, request.reservations->horizon()));
  }
}

}  // namespace

std::optional<std::vector<Motion>> solve_queries(const Request& request, std::span<const Query> queries,
                                                 LatticeCache& lattices, int effort,
                                                 const Deadline& deadline) {
  const bool rest_to_rest = effort % 2 == 1 && (queries.size() > 1 || effort > 1);
  std::deque<RobotSearch> members;
  for (const Query& query : queries) {
    std::optional<Route> route = Route::find(query, lattices, effort, request, deadline);
    if (!route) return std::nullopt;
    choose_moves(members.emplace_back(RobotSearch{&query, std::move(*route)}), request, rest_to_rest);
  }
  RobotSearch& first = members.front();
  const bool reroutes = members.size() == 1 && !first.guide && first.moves->keeps_to_edges();
  // Alone, from its start, and with beliefs that do not depend on its path, it can be planned with safe
  // intervals.
  const Query& query = queries.front();
  const bool has_intervals =
      members.size() == 1 && !query.validator->beliefs().depend_on_path() && query.parks && query.step == 0;
  const auto by_intervals = [&]() -> std::optional<std::vector<Motion>> {
    std::optional<Motion> motion =
        has_intervals ? safe_interval_search(request, query, first.route, effort, deadline) : std::nullopt;
    if (!motion) return std::nullopt;
    return std::vector{std::move(*motion)};
  };
  for (int left = reroutes ? kTuning.best_first.reroutes : 0;; --left) {
    Outcome outcome = best_first(request, members, effort, left > 0, deadline);
    if (!outcome.motions.empty()) return std::move(outcome.motions);
    if (outcome.blocked.empty()) return by_intervals();
    if (!first.route.avoid(outcome.blocked)) {
      if (request.strict || deadline.expired()) return std::nullopt;
      left = 1;  // no detour exists: search once more without rerouting
    }
    choose_moves(first, request, rest_to_rest);
  }
}

}  // namespace ccmrmp

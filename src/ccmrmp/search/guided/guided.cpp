#include "ccmrmp/search/guided/guided.hpp"

#include <deque>

#include "ccmrmp/search/guided/solve_queries.hpp"

namespace ccmrmp {

std::optional<Paths> plan_jointly(const Request& request, LatticeCache& lattices, int effort,
                                  const Deadline& deadline) {
  std::deque<MotionValidator> validators;
  std::vector<Query> queries;
  for (const int robot : request.group) {
    MotionValidator& validator = validators.emplace_back(request, request.world->agents[robot]);
    Query& query = queries.emplace_back(validator);
    // If its covariance grows while it is parked, a robot stays in its goal longest at the centre.
    if (validator.beliefs().depend_on_path() && effort % 2 == 0) query.slack /= 3;
  }
  const auto motions = solve_queries(request, queries, lattices, effort, deadline);
  for (const MotionValidator& validator : validators) {
    if (request.work != nullptr) *request.work += validator.work();
  }
  if (!motions) return std::nullopt;
  Paths paths;
  for (std::size_t member = 0; member < validators.size(); ++member) {
    if (!paths.emplace_back(validators[member].path((*motions)[member]))) return std::nullopt;
  }
  return paths;
}

}  // namespace ccmrmp

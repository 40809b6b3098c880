#include "ccmrmp/crowd/drive_in_order.hpp"

#include <algorithm>

#include "ccmrmp/crowd/line_follower.hpp"

namespace ccmrmp {

void drive_in_order(const World& world, const MoveSequence& sequence,
                    const std::vector<std::vector<Precedence>>& precedences, double leeway,
                    std::vector<Motion>& motions, const Deadline& deadline) {
  const double precision = 2e-4 * sequence.instance().roadmap().frame().pitch;
  std::vector<std::unique_ptr<Follower>> followers;
  std::vector<const Agent*> movers;
  for (const Agent& agent : world.agents) {
    followers.push_back(
        follow_lines(agent.dynamics(), sequence.moves(agent.index), precision, leeway, motions[agent.index]));
    if (!followers.back()->has_arrived()) movers.push_back(&agent);
  }
  follow_in_order(followers, precedences, deadline);
  for (const Agent* agent : movers) {
    const Vec3& spot = sequence.moves(agent->index).back().to;
    const double room =
        agent->type->typical.round ? agent->goal_slack - (spot - agent->robot->goal).norm() : 0;
    if (!agent->dynamics().arrive(spot, std::max(10 * precision, std::min(leeway, room)),
                                  motions[agent->index]))
      throw OffRoadmap(agent->index, "cannot be steered to rest in its goal");
  }
}

}  // namespace ccmrmp

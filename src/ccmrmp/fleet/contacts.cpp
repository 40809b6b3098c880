#include "ccmrmp/fleet/contacts.hpp"

#include <numeric>

namespace ccmrmp::fleet {

Contacts::Contacts(const Problem& problem) : obstacles_(problem.workspace) {
  for (const Robot& robot : problem.robots) {
    bodies_.push_back(robot.wheeled ? wheeled::Body(robot.wheeled->body, robot.wheeled->radius)
                                    : wheeled::Body({}, robot.radius));
    reach_ = std::max(reach_, bodies_.back().reach());
  }
}

// Sweep and prune along x.
std::vector<std::uint8_t> Contacts::touching(std::span<const Pose> poses) const {
  const double far = std::max(reach_, 1e-9 * (obstacles_.high() - obstacles_.low()).norm());
  std::vector<std::uint8_t> touches(poses.size());
  std::vector<std::size_t> order(poses.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t robot) { return poses[robot].x; });
  for (auto a = order.begin(); a != order.end(); ++a) {
    if (obstacles_.clearance(bodies_.at(*a), poses[*a], far) <= 0) touches[*a] = 1;
    for (auto b = a + 1; b != order.end() && poses[*b].x - poses[*a].x <= 2 * reach_; ++b) {
      if (std::abs(poses[*b].y - poses[*a].y) <= 2 * reach_ &&
          bodies_[*a].distance_to(poses[*a], bodies_.at(*b), poses[*b], far) <= 0)
        touches[*a] = touches[*b] = 1;
    }
  }
  return touches;
}

bool Contacts::has_room(int robot, double x, double y) const {
  const double reach = bodies_.at(robot).reach();
  return obstacles_.nearest({x, y}, 2 * reach).distance >= reach;
}

}  // namespace ccmrmp::fleet

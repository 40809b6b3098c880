#include "ccmrmp/search/trees/biases.hpp"

#include "ccmrmp/search/trees/steering.hpp"

namespace ccmrmp {

void clone_aims(const GroupValidator& validator, Random& random, BeliefPoint& target) {
  const World& world = validator.world();
  const int leader = random.below(validator.members());
  for (int member = 0; member < validator.members(); ++member) {
    if (member == leader) continue;
    const double distance = random.uniform(0.3, 0.7) * world.problem.cooperation->range;
    target.aims[member] = target.aims[leader] + distance * random_direction(world.dim(), random);
  }
}

double scatter(const Nodes& nodes, int members, int node) {
  double sum = 0;
  for (int member = 0; member < members; ++member) {
    double least = std::numeric_limits<double>::infinity();
    for (int other = 0; other < members; ++other) {
      if (other == member) continue;
      least = std::min(least, (nodes.position(node, member) - nodes.position(node, other)).norm());
    }
    sum += least;
  }
  return sum;
}

Rebrancher::Rebrancher(GroupValidator& validator, const Nodes& nodes)
    : validator_(&validator), nodes_(&nodes), motions_(validator.members()), edges_(validator.members()) {}

bool Rebrancher::splice(int node, Random& random, const Deadline& deadline) {
  constexpr int kCandidates = 32;
  const int members = validator_->members();
  const int mover = random.below(members);
  const Vec3 teammate = nodes_->position(node, (mover + 1 + random.below(members - 1)) % members);
  const auto distance = [&](int branch) { return (nodes_->position(branch, mover) - teammate).norm(); };
  const double range = validator_->world().problem.cooperation->range;
  if (distance(node) < range) return false;

  const std::vector<int>& peers = by_step_[nodes_->step(node)];
  int donor = node;
  for (int i = 0; i < std::min<int>(kCandidates, std::ssize(peers)); ++i) {
    const int peer = peers[random.below(static_cast<int>(peers.size()))];
    if (std::abs(distance(peer) - range / 2) < std::abs(distance(donor) - range / 2)) donor = peer;
  }
  if (distance(donor) >= range) return false;
  for (int member = 0; member < members; ++member) {
    const int branch = member == mover ? donor : node;
    edges_[member] = nodes_->edge(branch, member);
    nodes_->replay(branch, member, motions_[member]);
  }
  return validator_->validate_whole(motions_, false, deadline);
}

}  // namespace ccmrmp

#include "ccmrmp/search/trees/nodes.hpp"

namespace ccmrmp {

Nodes::Nodes(GroupValidator& validator)
    : validator_(&validator), members_(validator.members()), nodes_(1), edges_(members_) {
  for (int member = 0; member < members_; ++member) {
    const std::vector<double>& start = validator.agent(member).start;
    states_.insert(states_.end(), start.begin(), start.end());
    offsets_.push_back(states_.size());
  }
}

BranchCost Nodes::branch_cost(int from, std::span<const Motion> motions) const {
  BranchCost sum = nodes_[from].branch_cost;
  for (int member = 0; member < members_; ++member) {
    const Validation& validation = validator_->validation(member);
    const Edge& before = edge(from, member);
    const bool within = validator_->validator(member).within_mission(
        before.risk + validation.risk, before.imposed_risk + validation.imposed_risk);
    const int conflicts = validation.conflicts + (within ? 0 : 1);
    sum.conflicts += conflicts;
    sum.cost += motions[member].steps() + validator_->world().risk_price * validation.risk +
                kTuning.tree.conflict * conflicts;
  }
  return sum;
}

int Nodes::push(int from, std::span<const Motion> motions, std::span<const Edge> edges,
                const BranchCost& branch_cost) {
  nodes_.push_back({step(from) + motions[0].steps(), branch_cost});
  for (int member = 0; member < members_; ++member) {
    const Validation& validation = validator_->validation(member);
    const Edge& before = edge(from, member);
    edges_.push_back({edges[member].parent, edges[member].maneuver, validation.belief,
                      before.risk + validation.risk, before.imposed_risk + validation.imposed_risk});
    const double* last = motions[member].last_state();
    states_.insert(states_.end(), last, last + (offsets_[member + 1] - offsets_[member]));
  }
  return size() - 1;
}

void Nodes::pop() {
  nodes_.pop_back();
  edges_.resize(edges_.size() - members_);
  states_.resize(states_.size() - offsets_.back());
}

void Nodes::replay(int node, int member, Motion& motion) const {
  std::vector<const Maneuver*> backward;
  for (; node > 0; node = edge(node, member).parent) backward.push_back(&edge(node, member).maneuver);
  const Dynamics& dynamics = validator_->agent(member).dynamics();
  dynamics.begin(state(0, member), motion);
  for (auto next = backward.rbegin(); next != backward.rend(); ++next) dynamics.drive(**next, motion);
}

}  // namespace ccmrmp

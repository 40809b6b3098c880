#include "ccmrmp/search/trees/nodes.hpp"

namespace ccmrmp {

Nodes::Nodes(GroupScreen& screen)
    : screen_(&screen), members_(screen.members()), nodes_(1), limbs_(members_) {
  for (int member = 0; member < members_; ++member) {
    const std::vector<double>& start = screen.agent(member).start;
    states_.insert(states_.end(), start.begin(), start.end());
    offsets_.push_back(states_.size());
  }
}

Tally Nodes::tally(int from, std::span<const Motion> motions) const {
  constexpr double kClashPrice = 50;
  Tally sum = nodes_[from].tally;
  for (int member = 0; member < members_; ++member) {
    const Verdict& verdict = screen_->verdict(member);
    const Limb& before = limb(from, member);
    const bool within =
        screen_->screen(member).within_mission(before.risk + verdict.risk, before.imposed + verdict.imposed);
    const int clashes = verdict.clashes + (within ? 0 : 1);
    sum.clashes += clashes;
    sum.cost += motions[member].steps() + screen_->world().risk_price * verdict.risk + kClashPrice * clashes;
  }
  return sum;
}

int Nodes::push(int from, std::span<const Motion> motions, std::span<const Limb> limbs, const Tally& tally) {
  nodes_.push_back({step(from) + motions[0].steps(), tally});
  for (int member = 0; member < members_; ++member) {
    const Verdict& verdict = screen_->verdict(member);
    const Limb& before = limb(from, member);
    limbs_.push_back({limbs[member].parent, limbs[member].maneuver, verdict.belief,
                      before.risk + verdict.risk, before.imposed + verdict.imposed});
    const double* last = motions[member].last_state();
    states_.insert(states_.end(), last, last + (offsets_[member + 1] - offsets_[member]));
  }
  return size() - 1;
}

void Nodes::pop() {
  nodes_.pop_back();
  limbs_.resize(limbs_.size() - members_);
  states_.resize(states_.size() - offsets_.back());
}

void Nodes::replay(int node, int member, Motion& motion) const {
  std::vector<const Maneuver*> backward;
  for (; node > 0; node = limb(node, member).parent) backward.push_back(&limb(node, member).maneuver);
  const Dynamics& dynamics = screen_->agent(member).dynamics();
  dynamics.begin(state(0, member), motion);
  for (auto next = backward.rbegin(); next != backward.rend(); ++next) dynamics.drive(**next, motion);
}

}  // namespace ccmrmp

#include "ccmrmp/search/trees/belief_tree.hpp"

#include <bit>
#include <utility>

namespace ccmrmp {
namespace {

constexpr double kLargestVariance = 1e200;  ///< an unstable robot without fixes would overflow the distances
constexpr long kFirstRefinement = 1024;

bool measures_teammates(const Request& request) {
  const World& world = *request.world;
  const auto may_lack_fixes = [&](int robot) { return world.problem.robots[robot].sensing.has_value(); };
  return world.problem.cooperation && request.group.size() > 1 &&
         std::ranges::any_of(request.group, may_lack_fixes);
}

/// The step from which nothing around the group moves.
int static_from(const Request& request, GroupValidator& validator) {
  if (request.reservations->horizon() == 0 && request.constraints.empty()) return 0;
  int static_step = 0;
  for (int member = 0; member < validator.members(); ++member)
    static_step = std::max(static_step, validator.validator(member).static_from());
  return static_step;
}

double least_steps_to_goal(const Agent& agent, const double* state) {
  return std::max(agent.dynamics().least_steps(state, agent.robot->goal, agent.robot->goal_radius), 0.0);
}

/// Drops the last steps of a motion while they change nothing.
void trim(Motion& motion) {
  if (motion.steps() == 0) return;
  const auto size = std::ssize(motion.states) / std::ssize(motion.positions);
  const auto inputs = std::ssize(motion.controls) / motion.steps();
  while (motion.steps() > 0 &&
         std::equal(motion.states.end() - size, motion.states.end(), motion.states.end() - 2 * size)) {
    motion.positions.pop_back();
    motion.states.resize(motion.states.size() - size);
    motion.controls.resize(motion.controls.size() - inputs);
  }
}

}  // namespace

BeliefTree::BeliefTree(const Request& request, LowLevelKind kind, std::uint64_t stream)
    : linked_(measures_teammates(request)),
      predictable_(kind == LowLevelKind::sst && request.group.size() == 1 &&
                   request.world->agents[request.group[0]].follows_table()),
      biases_(linked_ ? request.world->options.biases : Biases{}),
      random_(request.seed, stream),
      validator_(linked_ ? linked_validator(request) : independent_validator(request)),
      nodes_(*validator_),
      space_(*validator_, nodes_, static_from(request, *validator_)),
      selection_(make_selection(kind, space_, nodes_)),
      steering_(*validator_, nodes_),
      rebrancher_(*validator_, nodes_),
      target_(space_.make_point()),
      candidate_(target_),
      newest_(target_) {
  space_.locate(0, newest_);
  selection_->admit(0, newest_);
}

void BeliefTree::iterate(const Deadline& deadline) {
  if (++iterations_ == 1) return try_to_finish(0, true, deadline);
  if (iterations_ >= kFirstRefinement && std::has_single_bit(static_cast<unsigned long>(iterations_)))
    selection_->refine();
  int node = select();
  if (random_.chance(biases_.rebranching) && rebrancher_.splice(node, random_, deadline)) {
    const int spliced = add(0, rebrancher_.motions(), rebrancher_.edges());
    if (spliced >= 0) node = spliced;
  }
  if (target_.at_goal) try_to_finish(node, false, deadline);
  steering_.propose(node, target_, random_);
  if (proposal_is_dominated(node) || !steering_.extend(random_, deadline)) return;
  const int grown = add(node, steering_.motions(), steering_.edges());
  if (grown >= 0) try_to_finish(grown, false, deadline);
}

void BeliefTree::draw_target(BeliefPoint& target) {
  const bool alone = validator_->members() == 1;
  target.at_goal = random_.chance(alone ? kTuning.tree.goal_bias : kTuning.tree.group_goal_bias);
  for (int member = 0; member < validator_->members(); ++member) {
    const bool at_goal = target.at_goal || (!alone && random_.chance(kTuning.tree.group_goal_bias));
    target.aims[member] = at_goal ? validator_->agent(member).robot->goal : space_.uniform_position(random_);
  }
  if (random_.chance(biases_.cloning)) clone_aims(*validator_, random_, target);
  space_.complete_target(random_, target);
}

/// Distance weighting takes, of a few selections, the one whose members are closest together.
int BeliefTree::select() {
  constexpr int kCandidates = 3;
  draw_target(target_);
  int node = selection_->select(target_, random_);
  if (!random_.chance(biases_.distance_weighting)) return node;
  for (int i = 0; i < kCandidates; ++i) {
    draw_target(candidate_);
    const int other = selection_->select(candidate_, random_);
    if (scatter(nodes_, validator_->members(), other) >= scatter(nodes_, validator_->members(), node))
      continue;
    node = other;
    std::swap(target_, candidate_);
  }
  return node;
}

bool BeliefTree::proposal_is_dominated(int from) {
  if (!predictable_) return false;
  const int steps = steering_.motions()[0].steps();
  const double rest = least_steps_to_goal(validator_->agent(0), steering_.motions()[0].last_state());
  if (nodes_.cost(from) + steps + rest >= best_cost_.cost) return true;
  space_.predict(steering_.motions(), nodes_.step(from) + steps, newest_);
  return selection_->dominated(newest_, nodes_.cost(from) + steps);
}

bool BeliefTree::is_tolerated(const BranchCost& branch_cost) const {
  return branch_cost.conflicts == 0 || validator_->tolerance() == Tolerance::conflicting;
}

int BeliefTree::add(int from, std::span<const Motion> motions, std::span<const Edge> edges) {
  const BranchCost branch_cost = nodes_.branch_cost(from, motions);
  if (!is_tolerated(branch_cost)) return -1;
  for (int member = 0; member < validator_->members(); ++member) {
    if (!(validator_->spread(member, validator_->validation(member).belief).variance < kLargestVariance))
      return -1;
  }
  const int node = nodes_.push(from, motions, edges, branch_cost);
  space_.locate(node, newest_);
  if (!selection_->admit(node, newest_)) {
    nodes_.pop();
    return -1;
  }
  if (biases_.rebranching > 0) rebrancher_.note(node);
  return node;
}

/// Tries to connect to the goals, less often the farther they are, so that on average it costs one extension.
void BeliefTree::try_to_finish(int node, bool certainly, const Deadline& deadline) {
  double least = 0;
  for (int member = 0; member < validator_->members(); ++member) {
    least += least_steps_to_goal(validator_->agent(member), nodes_.state(node, member));
  }
  if (nodes_.cost(node) + least >= best_cost_.cost) return;
  if (!certainly && random_.uniform() * least > validator_->members() * steering_.longest()) return;
  if (!steering_.finish(node, random_, deadline)) return;
  const BranchCost branch_cost = nodes_.branch_cost(node, steering_.motions());
  if (branch_cost.cost >= best_cost_.cost || !is_tolerated(branch_cost)) return;
  best_cost_ = branch_cost;
  best_.resize(validator_->members());
  for (int member = 0; member < validator_->members(); ++member) {
    nodes_.replay(node, member, best_[member]);
    best_[member].append(steering_.motions()[member]);
  }
}

std::optional<Paths> BeliefTree::paths(const Deadline& deadline) {
  if (!has_plan()) return std::nullopt;
  std::vector<Motion> trimmed = best_;
  std::ranges::for_each(trimmed, trim);
  // A final wait may be needed for a covariance to shrink, so the untrimmed motions come second.
  for (const std::vector<Motion>* motions : {&trimmed, &best_}) {
    if (!validator_->validate_whole(*motions, true, deadline)) continue;
    Paths found = validator_->paths(*motions);
    if (std::ranges::find(found, nullptr) == found.end()) return found;
  }
  best_.clear();
  best_cost_ = {std::numeric_limits<double>::infinity()};
  return std::nullopt;
}

std::size_t BeliefTree::bytes() const {
  const std::size_t indexed = 2 * sizeof(double) * space_.dim() * nodes_.size();
  return nodes_.bytes() + validator_->bytes() + indexed;
}

}  // namespace ccmrmp

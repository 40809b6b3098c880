#include "ccmrmp/search/trees/belief_space.hpp"

#include <cmath>
#include <tuple>

#include "ccmrmp/models/robot_model.hpp"
#include "ccmrmp/search/trees/wasserstein.hpp"

namespace ccmrmp {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Where the covariance depends on the path, a small reduction of it is worth a long detour.
double spread_weight(const Agent& agent) { return agent.follows_table() ? 1 : kTuning.tree.spread_weight; }
bool has_momentum(const Agent& agent) { return model_of(*agent.robot).order != 1; }
bool has_heading(const Agent& agent) { return model_of(*agent.robot).has_heading; }

}  // namespace

BeliefSpace::BeliefSpace(const GroupValidator& validator, const Nodes& nodes, int static_from)
    : validator_(&validator), nodes_(&nodes), static_from_(static_from) {
  const Workspace& workspace = validator.world().problem.workspace;
  const double extent = (workspace.high - workspace.low).maxCoeff();
  int size = 0;
  for (int member = 0; member < validator.members(); ++member) {
    const Agent& agent = validator.agent(member);
    const int means = workspace.dim * (has_momentum(agent) ? 2 : 1) + (has_heading(agent) ? 2 : 0);
    parts_.push_back({size, size + means});
    size += means + 1;
    resolution_ = std::hypot(resolution_, std::max(agent.type->scale, extent / 64));
    per_step_ = std::max(per_step_, kTuning.tree.time_weight * agent.dynamics().stride());
  }
  if (static_from > 0) ++size;
  low_.assign(size, kInfinity);
  high_.assign(size, -kInfinity);
}

BeliefPoint BeliefSpace::make_point() const {
  return {std::vector<double>(dim()), std::vector<Mat3>(parts_.size(), Mat3::Zero()),
          std::vector<Vec3>(parts_.size(), Vec3::Zero())};
}

void BeliefSpace::place(int member, const double* state, const Spread& spread, int step,
                        BeliefPoint& point) const {
  const int axes = validator_->world().dim();
  double* key = &point.key[parts_[member].first];
  const auto put = [&](const Vec3& part) {
    for (int axis = 0; axis < axes; ++axis) *key++ = part[axis];
  };
  const Agent& agent = validator_->agent(member);
  const Vec3 rest = agent.dynamics().stopping_point(state);
  put(rest);
  if (has_momentum(agent)) put(kTuning.tree.momentum_weight * (rest - agent.dynamics().position(state)));
  if (has_heading(agent)) put(agent.type->scale * agent.dynamics().facing(state));
  *key = spread_weight(agent) * std::sqrt(spread.cov.trace());
  point.covariances[member] = spread.cov;
  if (static_from_ > 0) point.key.back() = per_step_ * std::min(step, static_from_);
}

void BeliefSpace::predict(std::span<const Motion> motions, int step, BeliefPoint& point) const {
  for (int member = 0; member < validator_->members(); ++member) {
    place(member, motions[member].last_state(), held(*validator_->agent(member).type->table, step), step,
          point);
  }
}

void BeliefSpace::locate(int node, BeliefPoint& point) {
  for (int member = 0; member < validator_->members(); ++member) {
    const Spread& spread = nodes_->spread(node, member);
    place(member, nodes_->state(node, member), spread, nodes_->step(node), point);
    all_round_ = all_round_ && spread.round;
  }
  for (int i = 0; i < dim(); ++i) {
    low_[i] = std::min(low_[i], point.key[i]);
    high_[i] = std::max(high_[i], point.key[i]);
  }
}

Vec3 BeliefSpace::uniform_position(Random& random) const {
  const Workspace& workspace = validator_->world().problem.workspace;
  Vec3 position = Vec3::Zero();
  for (int axis = 0; axis < workspace.dim; ++axis) {
    position[axis] = random.uniform(workspace.low[axis], workspace.high[axis]);
  }
  return position;
}

void BeliefSpace::complete_target(Random& random, BeliefPoint& target) const {
  const int axes = validator_->world().dim();
  double soonest = 0;
  for (int member = 0; member < validator_->members(); ++member) {
    const auto [first, spread] = parts_[member];
    for (int axis = 0; axis < axes; ++axis) target.key[first + axis] = target.aims[member][axis];
    for (int i = first + axes; i < spread; ++i) {
      const double damping = random.uniform();
      target.key[i] = damping * random.uniform(low_[i], high_[i]);
    }
    const double share = random.uniform();
    target.key[spread] = low_[spread] + (high_[spread] - low_[spread]) * (share * share * share);
    const double root_trace = target.key[spread] / spread_weight(validator_->agent(member));
    target.covariances[member].diagonal().head(axes).setConstant(root_trace * root_trace / axes);
    if (static_from_ == 0) continue;
    const Vec3 trip = target.aims[member] - nodes_->position(0, member);
    soonest = std::max(soonest, validator_->agent(member).dynamics().cruise_steps(trip));
  }
  if (static_from_ == 0) return;
  const double step =
      random.chance(0.5) ? std::min<double>(soonest, static_from_) : random.uniform(0, static_from_);
  target.key.back() = per_step_ * step;
}

/// The squared Wasserstein distance less the squared distance between the k-d tree's keys.
double BeliefSpace::beyond_keys(int node, const BeliefPoint& point) const {
  double sum = 0;
  for (int member = 0; member < validator_->members(); ++member) {
    const Mat3& covariance = nodes_->spread(node, member).cov;
    const double weight = spread_weight(validator_->agent(member));
    const double counted = std::sqrt(covariance.trace()) - point.key[parts_[member].spread] / weight;
    sum += weight * weight *
           std::max(wasserstein_squared(covariance, point.covariances[member]) - counted * counted, 0.0);
  }
  return sum;
}

int BeliefSpace::nearest(const KdTree& index, const BeliefPoint& point, double limit) const {
  if (all_round_ && limit == kInfinity) return index.nearest(point.key.data());
  const auto metric = [&](int node, double squared) {
    return all_round_ ? squared : squared + beyond_keys(node, point);
  };
  return index.nearest(point.key.data(), metric, limit * limit);
}

void BeliefSpace::within(const KdTree& index, const BeliefPoint& point, double radius,
                         std::vector<int>& found) const {
  if (all_round_) return index.within(point.key.data(), radius, found);
  found.clear();
  const auto collect = [&](int node, double squared) {
    if (squared + beyond_keys(node, point) <= radius * radius) found.push_back(node);
    return kInfinity;  // so that the search goes on to the others
  };
  std::ignore = index.nearest(point.key.data(), collect, radius * radius);
}

}  // namespace ccmrmp

#include "ccmrmp/search/trees/selection.hpp"

#include <utility>

namespace ccmrmp {
namespace {

/// Grows the nearest node, and keeps all (LaValle and Kuffner 2001).
class Rrt final : public Selection {
 public:
  explicit Rrt(const BeliefSpace& space) : space_(&space), index_(space.dim()) {}

  int select(const BeliefPoint& target, Random& /*random*/) override {
    return space_->nearest(index_, target);
  }
  bool admit(int node, const BeliefPoint& point) override {
    index_.insert(node, point.key.data());
    return true;
  }
  [[nodiscard]] int active() const override { return index_.size(); }

 private:
  const BeliefSpace* space_;
  KdTree index_;
};

/// Balls that cover the nodes so far. A node that lies in none becomes the centre of a new one.
class WitnessSet {
 public:
  WitnessSet(const BeliefSpace& space, double radius)
      : space_(&space), centres_(space.dim()), radius_(radius) {}

  /// The number of the node's ball. They are numbered in order from 0.
  int place(int node, const BeliefPoint& point) {
    if (const int ball = find(point); ball >= 0) return ball;
    balls_.resize(node + 1);
    balls_[node] = centres_.size();
    centres_.insert(node, point.key.data());
    return balls_[node];
  }
  /// -1 if it lies in no ball.
  [[nodiscard]] int find(const BeliefPoint& point) const {
    const int centre = space_->nearest(centres_, point, radius_);
    return centre < 0 ? -1 : balls_[centre];
  }
  [[nodiscard]] int nearest(const BeliefPoint& point) const {
    return balls_[space_->nearest(centres_, point)];
  }
  [[nodiscard]] double radius() const { return radius_; }
  void shrink() { radius_ *= kTuning.tree.witness_shrink; }

 private:
  const BeliefSpace* space_;
  KdTree centres_;
  double radius_;
  std::vector<int> balls_;  ///< by the node at the centre
};

/// Grows the cheapest node near the target, and keeps only the cheapest around each witness. The radii
/// shrink over time, as in SST* (Li, Littlefield and Bekris 2016).
class Sst final : public Selection {
 public:
  Sst(const BeliefSpace& space, const Nodes& nodes)
      : space_(&space), nodes_(&nodes), witnesses_(space, space.resolution()), active_(space.dim()) {}

  int select(const BeliefPoint& target, Random& /*random*/) override {
    ++selections_;
    space_->within(active_, target, 2 * witnesses_.radius(), near_);
    if (near_.empty()) return space_->nearest(active_, target);
    return std::ranges::min(near_, {}, [&](int node) { return nodes_->cost(node); });
  }

  bool admit(int node, const BeliefPoint& point) override {
    const int witness = witnesses_.place(node, point);
    if (witness == std::ssize(cheapest_)) {
      cheapest_.push_back(node);
    } else {
      if (nodes_->cost(node) >= nodes_->cost(cheapest_[witness])) return false;
      active_.remove(cheapest_[witness]);
      cheapest_[witness] = node;
    }
    active_.insert(node, point.key.data());
    return true;
  }

  [[nodiscard]] bool dominated(const BeliefPoint& point, double cost) const override {
    const int witness = witnesses_.find(point);
    return witness >= 0 && cost >= nodes_->cost(cheapest_[witness]);
  }

  /// While it still finds new witnesses often, smaller radii would only slow it.
  void refine() override {
    constexpr long kSaturation = 16;
    if (selections_ >= kSaturation * std::ssize(cheapest_)) witnesses_.shrink();
  }
  [[nodiscard]] int active() const override { return active_.size(); }

 private:
  const BeliefSpace* space_;
  const Nodes* nodes_;
  WitnessSet witnesses_;
  KdTree active_;
  std::vector<int> cheapest_;  ///< by witness
  std::vector<int> near_;
  long selections_ = 0;
};

/// Grows nodes in inverse proportion to the density around them, and keeps all (Hsu, Kindel, Latombe and
/// Rock 2002). Balls that are less tried and less uncertain are preferred; a target at the goal takes the
/// nearest ball.
class Est final : public Selection {
 public:
  explicit Est(const BeliefSpace& space) : witnesses_(space, 2 * space.resolution()) {}

  int select(const BeliefPoint& target, Random& random) override {
    constexpr int kCandidates = 4;
    const int count = static_cast<int>(balls_.size());
    Ball* ball = &balls_[target.at_goal ? witnesses_.nearest(target) : random.below(count)];
    for (int candidate = 0; candidate < kCandidates && !target.at_goal; ++candidate) {
      Ball& other = balls_[random.below(count)];
      if (other.rank() < ball->rank()) ball = &other;
    }
    ++ball->tries;
    return ball->nodes[random.below(static_cast<int>(ball->nodes.size()))];
  }

  bool admit(int node, const BeliefPoint& point) override {
    const int ball = witnesses_.place(node, point);
    if (ball == std::ssize(balls_)) {
      double variance = 0;
      for (const Mat3& covariance : point.covariances) variance += covariance.trace();
      balls_.push_back({.uncertainty = variance * variance});
    }
    balls_[ball].nodes.push_back(node);
    ++active_;
    return true;
  }

  [[nodiscard]] int active() const override { return active_; }

 private:
  struct Ball {
    double uncertainty = 0;  ///< the square of the total variance at its centre
    int tries = 0;
    std::vector<int> nodes = {};

    [[nodiscard]] std::pair<double, int> rank() const { return {uncertainty * (tries + 1), tries}; }
  };

  WitnessSet witnesses_;
  std::vector<Ball> balls_;
  int active_ = 0;
};

}  // namespace

std::unique_ptr<Selection> make_selection(LowLevelKind kind, const BeliefSpace& space, const Nodes& nodes) {
  if (kind == LowLevelKind::sst) return std::make_unique<Sst>(space, nodes);
  if (kind == LowLevelKind::est) return std::make_unique<Est>(space);
  return std::make_unique<Rrt>(space);
}

}  // namespace ccmrmp

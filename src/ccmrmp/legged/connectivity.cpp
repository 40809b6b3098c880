#include "ccmrmp/legged/connectivity.hpp"

#include <algorithm>
#include <limits>
#include <numbers>
#include <span>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/legged/barrier.hpp"
#include "ccmrmp/legged/primitive.hpp"

namespace ccmrmp::legged {
namespace {

/// No two successive places where a robot has a foothold are further apart, if H̃ varies by `relief`.
/// The force of a landing bounds the speed of touchdown, and energy then bounds that of lift-off.
double longest_stride(const Body& body, double relief) {
  const double g = body.gravity;
  const double down =
      std::max(body.peak_force - 1.5, 0.0) * g * kMaxStance / 3 + (kTouchdownHeight + relief) / kMinStance;
  const double climb = relief + final_clearance(body, Phase::flight) - final_clearance(body, Phase::take_off);
  const double up = std::sqrt(std::max(down * down + 2 * g * climb, 0.0));
  return std::max(body.max_speed * (up + down) / g, (body.max_speed + body.friction * g * kStep) * kStep);
}

/// Square blocks of samples. Those with ground within `reach` of each other are in one connected component.
class Components {
 public:
  Components(const Terrain& terrain, double reach)
      : terrain_(terrain),
        side_(static_cast<int>(std::ceil(reach / terrain.resolution / kBlocksInReach))),
        reach_(reach / terrain.resolution),
        labels_(Labels::Constant((terrain.heights.rows() - 1) / side_ + 1,
                                 (terrain.heights.cols() - 1) / side_ + 1, kVoid)) {
    for (int row = 0; row < terrain.heights.rows(); ++row) {
      for (int column = 0; column < terrain.heights.cols(); ++column) {
        if (!std::isnan(terrain.heights(row, column))) labels_(row / side_, column / side_) = kUnseen;
      }
    }
    for (int block = 0; block < labels_.size(); ++block) {
      if (labels_(block) == kUnseen) flood(block);
    }
  }

  /// The components that have ground within `radius` of `place`, and perhaps a few more.
  [[nodiscard]] std::vector<int> near(const Vec2& place, double radius) const {
    const auto block = [&](int axis, double offset) {
      const double index = (place[axis] + offset - terrain_.origin[axis]) / (terrain_.resolution * side_);
      return static_cast<int>(
          std::clamp<double>(index, 0, (axis == 0 ? labels_.cols() : labels_.rows()) - 1));
    };
    std::vector<int> found;
    for (int row = block(1, -radius); row <= block(1, radius); ++row) {
      for (int column = block(0, -radius); column <= block(0, radius); ++column) {
        const int label = labels_(row, column);
        if (label != kVoid && std::ranges::find(found, label) == found.end()) found.push_back(label);
      }
    }
    return found;
  }

  /// The ground of these components that is nearest to `place`.
  [[nodiscard]] Vec2 nearest(const std::vector<int>& components, const Vec2& place) const {
    Vec2 best = Vec2::Constant(std::numeric_limits<double>::infinity());
    for (int row = 0; row < terrain_.heights.rows(); ++row) {
      for (int column = 0; column < terrain_.heights.cols(); ++column) {
        const Vec2 sample = terrain_.origin + terrain_.resolution * Vec2(column, row);
        if ((sample - place).squaredNorm() < (best - place).squaredNorm() &&
            !std::isnan(terrain_.heights(row, column)) &&
            std::ranges::find(components, labels_(row / side_, column / side_)) != components.end()) {
          best = sample;
        }
      }
    }
    return best;
  }

 private:
  using Labels = Eigen::Array<int, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  static constexpr int kBlocksInReach = 16, kVoid = -2, kUnseen = -1;

  /// Only a block beside a hole has to look further than its neighbours.
  void flood(int label) {
    const int rows = labels_.rows(), columns = labels_.cols();
    const auto apart = [&](int blocks) { return std::max(0.0, (std::abs(blocks) - 1.0) * side_ + 1); };
    labels_(label) = label;
    for (std::vector<int> open{label}; !open.empty();) {
      const int row = open.back() / columns, column = open.back() % columns;
      open.pop_back();
      const auto look = [&](int span) {
        bool is_shore = false;
        for (int y = std::max(row - span, 0); y <= std::min(row + span, rows - 1); ++y) {
          for (int x = std::max(column - span, 0); x <= std::min(column + span, columns - 1); ++x) {
            is_shore = is_shore || labels_(y, x) == kVoid;
            if (labels_(y, x) != kUnseen || std::hypot(apart(y - row), apart(x - column)) > reach_) continue;
            labels_(y, x) = label;
            open.push_back(y * columns + x);
          }
        }
        return is_shore;
      };
      if (look(1)) look(kBlocksInReach + 1);
    }
  }

  const Terrain& terrain_;
  int side_;      ///< of a block, in samples
  double reach_;  ///< in samples
  Labels labels_;
};

}  // namespace

std::optional<Obstruction> unreachable_goal(const Problem& problem) {
  const Terrain& terrain = problem.terrain;
  double low = std::numeric_limits<double>::infinity(), high = -low;
  bool has_holes = false;
  for (const double height : std::span(terrain.heights.data(), terrain.heights.size())) {
    has_holes = has_holes || std::isnan(height);
    low = std::min(low, height);  // both pass over NaN
    high = std::max(high, height);
  }
  const Vec2 size = terrain.far_corner() - terrain.origin;
  if (!has_holes || size.minCoeff() <= kSmoothRadius) return std::nullopt;
  double stride = 0;  // the reflection at the map's corners can double the relief of H̃
  for (const Quadruped& robot : problem.robots)
    stride = std::max(stride, longest_stride(robot.body, 2 * (high - low)));
  if (!(stride < size.norm())) return std::nullopt;
  const double cell = 1.01 * std::numbers::sqrt2 * terrain.resolution;  // a foothold has ground this near
  const Components components(terrain, stride + 2 * cell);
  for (int index = 0; index < std::ssize(problem.robots); ++index) {
    const Quadruped& robot = problem.robots[index];
    const auto from = components.near(robot.start, cell),
               to = components.near(robot.goal, robot.goal_radius + cell);
    if (std::ranges::find_first_of(from, to) != from.end()) continue;
    const Vec2 edge = components.nearest(from, robot.goal);
    return Obstruction{
        message("robot '", robot.name, "' is cut off from its goal by a hole at ", shown_place(edge),
                ", and no leap is longer than ", std::ceil(100 * stride) / 100, " m"),
        {index},
        edge};
  }
  return std::nullopt;
}

}  // namespace ccmrmp::legged

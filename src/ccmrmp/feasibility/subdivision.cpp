#include "ccmrmp/feasibility/subdivision.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <queue>

namespace ccmrmp {
namespace {

class Subdivision {
 public:
  Subdivision(const Workspace& workspace, const CellClassifier& space, const Resolution& resolution,
              const Deadline& deadline)
      : workspace_(&workspace),
        space_(&space),
        resolution_(resolution),
        deadline_(&deadline),
        dim_(workspace.dim) {
    const Vec3 anchor = workspace.map ? workspace.map->origin : workspace.low;
    const Vec3 corner =
        anchor - resolution.usual * ((anchor - workspace.low) / resolution.usual).array().ceil().matrix();
    double half = resolution.usual;
    while (2 * half < (workspace.high - corner).maxCoeff()) half *= 2;
    Vec3 center = corner.array() + half;
    if (dim_ == 2) center.z() = 0;
    nodes_.push_back({center, half, -1});
  }

  Connection connect(const Vec3& start, const Sphere& goal) {
    for (;;) {
      const long before = work_;
      std::vector<int> cells;
      const Kind kind = search(start, goal, cells);
      if (kind != Kind::joined) return {spent_ ? Kind::unknown : kind};
      std::vector<Vec3> path;
      const std::vector<int> failed = check(cells, goal, path);
      if (failed.empty()) return {Kind::joined, std::move(path)};
      refine(failed, (work_ - before) / 16);
    }
  }

 private:
  using Cell = CellClassifier::Cell;
  using Kind = Connection::Kind;
  static constexpr long kMostWork = 3'000'000;
  static constexpr std::size_t kMostNodes = 1'500'000;

  struct Node {
    Vec3 center;
    double half;
    int parent;
    int children = 0;  ///< the first; bit i of a child's place says that it is the upper one along axis i
    int mark = -1;     ///< the search that has reached it
    int from = -1;     ///< the cell from which it did
    std::optional<Cell> cell = {};
  };

  /// Cells whose centre is blocked come last.
  struct Front {
    bool doubtful;
    double distance;
    int node;
    bool operator<(const Front& other) const {
      return std::tie(doubtful, distance, node) > std::tie(other.doubtful, other.distance, other.node);
    }
  };

  bool spend() {
    ++work_;
    spent_ = spent_ || work_ > kMostWork || nodes_.size() > kMostNodes ||
             (work_ % 16 == 0 && deadline_->expired());
    return !spent_;
  }

  [[nodiscard]] bool can_split(int node) const { return 2 * nodes_[node].half > resolution_.finest; }

  void split(int node) {
    if (nodes_[node].children != 0) return;
    nodes_[node].children = static_cast<int>(nodes_.size());
    const Vec3 center = nodes_[node].center;
    const double half = nodes_[node].half / 2;
    for (int child = 0; child < (1 << dim_); ++child) {
      const Vec3 signs(child % 2 * 2 - 1, child / 2 % 2 * 2 - 1, dim_ == 2 ? 0 : child / 4 * 2 - 1);
      nodes_.push_back({center + half * signs, half, node});
    }
  }

  /// Classifies a node when it is first seen, and splits it if it is mixed and large.
  void settle(int node) {
    if (nodes_[node].cell) return;
    const Vec3 center = nodes_[node].center;
    const double half = nodes_[node].half;
    const Vec3 outside = (workspace_->low - center).cwiseMax(center - workspace_->high);
    const double beyond = std::max({outside.x(), outside.y(), outside[dim_ - 1]});
    Cell cell = beyond >= half ? Cell::blocked : space_->classify(center, half, false);
    if (beyond > -half && cell < Cell::doubtful) cell = beyond > 0 ? Cell::doubtful : Cell::mixed;
    nodes_[node].cell = cell;
    if (cell != Cell::free && cell != Cell::blocked && 2 * half > 1.001 * resolution_.usual) split(node);
  }

  /// Visits the leaves under `node` that are not blocked, through the children that `wanted` accepts.
  template <class Wanted, class Visit>
  void for_each_leaf(int node, const Wanted& wanted, const Visit& visit) {
    if (!spend()) return;
    settle(node);
    if (nodes_[node].cell == Cell::blocked) return;
    const int children = nodes_[node].children;
    if (children == 0) return visit(node);
    for (int child = 0; child < (1 << dim_); ++child) {
      if (wanted(child, children + child)) for_each_leaf(children + child, wanted, visit);
    }
  }

  /// The node of the same size across a face, or the leaf that holds it; -1 outside the root (Samet 1982).
  int beside(int node, int axis, int side) {
    const int parent = nodes_[node].parent;
    if (parent < 0) return -1;
    const int place = node - nodes_[parent].children;
    const int above = (place >> axis) % 2 == side ? beside(parent, axis, side) : parent;
    if (above < 0) return -1;
    settle(above);
    return nodes_[above].children == 0 ? above : nodes_[above].children + (place ^ (1 << axis));
  }

  /// A way through an edge or a corner also touches the cells beside it, so faces are enough.
  template <class Visit>
  void for_each_neighbour(int node, const Visit& visit) {
    for (int face = 0; face < 2 * dim_; ++face) {
      const int axis = face / 2, side = face % 2, other = beside(node, axis, side);
      if (other >= 0)
        for_each_leaf(other, [&](int place, int /*child*/) { return (place >> axis) % 2 != side; }, visit);
    }
  }

  [[nodiscard]] Vec3 nearest_in(int node, const Vec3& point) const {
    const Node& cube = nodes_[node];
    return point.array().max(cube.center.array() - cube.half).min(cube.center.array() + cube.half);
  }

  template <class Visit>
  void for_each_meeting(const Sphere& ball, const Visit& visit) {
    const auto meets = [&](int /*place*/, int node) {
      return (nearest_in(node, ball.center) - ball.center).norm() <= ball.radius + 1e-3 * resolution_.finest;
    };
    for_each_leaf(0, meets, visit);
  }

  /// Where a path that ends in this cell parks: its centre, or the point of the goal nearest to that.
  [[nodiscard]] Vec3 parking_spot(int node, const Sphere& goal) const {
    const Vec3 offset = nodes_[node].center - goal.center;
    return offset.norm() <= goal.radius ? nodes_[node].center
                                        : goal.center + goal.radius * offset.normalized();
  }

  /// Two greedy searches head for each other in turn, so the work is bounded by the smaller side.
  Kind search(const Vec3& start, const Sphere& goal, std::vector<int>& cells) {
    const int mark = marks_;
    marks_ += 2;
    const std::array<Vec3, 2> targets = {goal.center, start};
    std::array<std::priority_queue<Front>, 2> fronts;
    // Where they meet: the last cell of each. A meeting at a doubtful cell waits until nothing better is
    // left.
    std::array<int, 2> meeting = {-1, -1};
    bool is_clean = false;
    const auto is_doubtful = [&](int node) { return node >= 0 && nodes_[node].cell == Cell::doubtful; };
    const auto reach = [&](int side, int node, int from, bool doubtful) {
      Node& reached = nodes_[node];
      if (reached.mark == mark + 1 - side && !is_clean) {
        is_clean = !doubtful && !is_doubtful(from);
        if (is_clean || meeting[0] + meeting[1] == -2)
          meeting = side == 0 ? std::array{from, node} : std::array{node, from};
      }
      if (reached.mark >= mark) return;
      reached.mark = mark + side;
      reached.from = from;
      fronts[side].push({doubtful, (reached.center - targets[side]).squaredNorm(), node});
    };
    for_each_meeting(goal, [&](int node) {
      if (space_->classify(nodes_[node].center, nodes_[node].half, true) == Cell::blocked) return;
      reach(1, node, -1, space_->classify(parking_spot(node, goal), 0, true) == Cell::blocked);
    });
    if (fronts[1].empty()) return Kind::goal_blocked;
    for_each_meeting({start, 0}, [&](int node) { reach(0, node, -1, false); });
    for (int side = 0; !is_clean && !spent_; side = 1 - side) {
      const auto is_stuck = [&](int which) { return fronts[which].empty() || fronts[which].top().doubtful; };
      if (meeting[0] + meeting[1] > -2 && is_stuck(side)) break;
      if (fronts[side].empty()) return side == 0 ? Kind::start_enclosed : Kind::goal_enclosed;
      const int node = fronts[side].top().node;
      fronts[side].pop();
      for_each_neighbour(node, [&](int next) { reach(side, next, node, is_doubtful(next)); });
    }
    for (int node = meeting[0]; node >= 0; node = nodes_[node].from) cells.push_back(node);
    std::ranges::reverse(cells);
    for (int node = meeting[1]; node >= 0; node = nodes_[node].from) cells.push_back(node);
    return spent_ ? Kind::unknown : Kind::joined;
  }

  /// Makes a path through the cells' centres and shared faces. Returns the cells to split, where it is
  /// blocked.
  std::vector<int> check(const std::vector<int>& cells, const Sphere& goal, std::vector<Vec3>& path) {
    const auto shared_face = [&](int a, int b) {
      return nodes_[a].half < nodes_[b].half ? nearest_in(b, nodes_[a].center)
                                             : nearest_in(a, nodes_[b].center);
    };
    std::vector<int> failed;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const int node = cells[i];
      const bool is_last = i + 1 == cells.size();
      const Vec3 center = is_last ? parking_spot(node, goal) : nodes_[node].center;
      const Vec3 entry = i == 0 ? center : shared_face(cells[i - 1], node);
      const Vec3 exit = is_last ? center : shared_face(node, cells[i + 1]);
      bool blocked =
          is_last ? space_->classify(center, 0, true) == Cell::blocked : nodes_[node].cell == Cell::doubtful;
      for (const auto& [from, to] : {std::pair(entry, center), std::pair(center, exit)}) {
        const bool is_free = nodes_[node].cell == Cell::free;
        const int points =
            is_free ? 1 : static_cast<int>(std::min(std::ceil((to - from).norm() / resolution_.check), 64.0));
        for (int point = 0; point < points && !blocked && spend(); ++point) {
          path.emplace_back(from + (to - from) * point / points);
          blocked = !is_free && space_->classify(path.back(), 0, false) == Cell::blocked;
        }
      }
      if (is_last) path.push_back(center);
      if (blocked && can_split(node)) failed.push_back(node);
    }
    return failed;
  }

  /// Splits these cells, and up to `more` mixed ones about them that are no smaller: a gap is rarely one cell
  /// long, and this costs no more than the search did.
  void refine(std::vector<int> cells, long more) {
    const int mark = marks_++;
    for (const int node : cells) nodes_[node].mark = mark;
    for (std::size_t i = 0; i < cells.size() && more > 0; ++i) {
      const int node = cells[i];
      for_each_neighbour(node, [&](int next) {
        Node& other = nodes_[next];
        if (other.mark == mark || other.cell == Cell::free || other.half < nodes_[node].half) return;
        other.mark = mark;
        cells.push_back(next);
        --more;
      });
    }
    for (const int node : cells) split(node);
  }

  const Workspace* workspace_;
  const CellClassifier* space_;
  Resolution resolution_;
  const Deadline* deadline_;
  int dim_;
  std::vector<Node> nodes_;
  int marks_ = 0;
  long work_ = 0;
  bool spent_ = false;
};

}  // namespace

Connection connect(const Workspace& workspace, const CellClassifier& space, const Vec3& start,
                   const Sphere& goal, const Resolution& resolution, const Deadline& deadline) {
  return Subdivision(workspace, space, resolution, deadline).connect(start, goal);
}

}  // namespace ccmrmp

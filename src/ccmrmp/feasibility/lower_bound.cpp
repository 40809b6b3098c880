#include "ccmrmp/feasibility/lower_bound.hpp"

#include <algorithm>
#include <limits>
#include <span>
#include <utility>

#include "ccmrmp/feasibility/raster.hpp"
#include "ccmrmp/feasibility/reach.hpp"
#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {
namespace {

/// Breadth-first search over a raster's open cells, to those that share a face, an edge or a corner.
class Wavefront {
 public:
  Wavefront(const Raster& raster, int dim) : raster_(&raster), dim_(dim), queue_(raster.open().size()) {}

  /// Stops once it has reached one of `until`. Returns the cells that it visited.
  int spread(int source, std::span<const int> until) {
    const std::vector<std::uint8_t>& open = raster_->open();
    moves_.resize(open.size());
    std::ranges::transform(open, moves_.begin(),
                           [](std::uint8_t is_open) { return is_open != 0 ? kUnseen : kClosed; });
    moves_[source] = depth_ = 0;
    queue_[0] = source;
    int begin = 0, end = 1;
    while (begin < end && std::ranges::none_of(until, [&](int cell) { return moves_[cell] != kUnseen; })) {
      ++depth_;
      begin = std::exchange(end, dim_ == 2 ? advance<2>(begin, end) : advance<3>(begin, end));
    }
    return end;
  }

  /// The moves from the source, capped at the search's depth. A move changes it by at most 1.
  [[nodiscard]] int moves(int cell) const { return std::min(moves_[cell], depth_); }

 private:
  static constexpr int kUnseen = std::numeric_limits<int>::max(), kClosed = -1;

  /// In the plane, so short a path to a diagonal neighbour crosses one of the two cells between them.
  template <int Dim>
  int advance(int begin, int end) {
    const int row = raster_->strides().y(), layer = raster_->strides().z(), depth = depth_;
    int* moves = moves_.data();
    int* next = queue_.data() + end;
    for (const int cell : std::span(queue_).subspan(begin, end - begin)) {
      const auto is_open = [&](int offset) { return offset != 0 && moves[cell + offset] != kClosed; };
      const auto visit = [&](int x, int y, int z) {
        if (moves[cell + x + y + z] != kUnseen || (Dim == 2 && !is_open(x) && !is_open(y))) return;
        moves[cell + x + y + z] = depth;
        *next++ = cell + x + y + z;
      };
      const auto visit_row = [&](int y, int z) {
        visit(-1, y, z);
        visit(0, y, z);
        visit(1, y, z);
      };
      for (int z = 2 - Dim; z <= Dim - 2; ++z) {
        visit_row(-row, z * layer);
        visit_row(0, z * layer);
        visit_row(row, z * layer);
      }
    }
    return static_cast<int>(next - queue_.data());
  }

  const Raster* raster_;
  int dim_;
  std::vector<int> moves_, queue_;
  int depth_ = 0;
};

/// A robot whose straight line meets an obstacle.
struct Trip {
  int robot;
  int start = 0;
  std::vector<int> goal = {};
  int moves = 0;                                   ///< the best bound so far
  int landmark = std::numeric_limits<int>::max();  ///< the moves to the nearest source so far
};

/// Searches from one start after another, each the farthest from those before, while the work lasts.
void bound_moves(const Raster& raster, int dim, std::vector<Trip>& trips, const Deadline& deadline) {
  constexpr int kFewestSearches = 8, kMostSearches = 128;
  constexpr long kCellsPerMove = 5;
  Wavefront front(raster, dim);
  long work = 0, moves = 0;
  const bool one_each = trips.size() <= kFewestSearches;
  for (int search = 0; search < kMostSearches && !deadline.expired(); ++search) {
    const Trip& source = *std::ranges::max_element(trips, {}, &Trip::landmark);
    if (source.landmark == 0 || (search >= kFewestSearches && work > kCellsPerMove * moves)) return;
    work += front.spread(source.start, one_each ? source.goal : std::span<const int>());
    moves = 0;
    for (Trip& trip : trips) {
      int nearest = std::numeric_limits<int>::max(), farthest = 0;
      for (const int cell : trip.goal) {
        nearest = std::min(nearest, front.moves(cell));
        farthest = std::max(farthest, front.moves(cell));
      }
      const int start = front.moves(trip.start);
      trip.moves = std::max({trip.moves, nearest - start, start - farthest});
      if (!one_each || &trip == &source) trip.landmark = std::min(trip.landmark, start);
      work += std::ssize(trip.goal) / 4;
      moves += trip.moves;
    }
  }
}

}  // namespace

std::vector<int> least_arrival_steps(const Problem& problem, const Deadline& deadline) {
  constexpr std::size_t kMostGoalCells = 8'000'000;
  const double radii = goal_radii(problem.p_safe);
  const auto goal_of = [&](const Robot& robot) { return Sphere{robot.goal, radii * robot.goal_radius}; };
  std::vector<int> steps;
  steps.reserve(problem.robots.size());
  for (const Robot& robot : problem.robots)
    steps.push_back(Reach(problem, robot).steps_to_rest_in(goal_of(robot)));
  if ((problem.workspace.obstacles.empty() && !problem.workspace.map) || deadline.expired()) return steps;

  const ObstacleIndex obstacles(problem.workspace);
  std::vector<Trip> trips;
  double radius = std::numeric_limits<double>::infinity();
  for (int index = 0; index < std::ssize(steps); ++index) {
    const Robot& robot = problem.robots[index];
    if (index % 64 == 63 && deadline.expired()) return steps;
    if (model_of(robot).order == 0 ||
        obstacles.sweep_clear(Reach(problem, robot).start(), robot.goal, robot.radius))
      continue;
    trips.push_back({index});
    radius = std::min(radius, robot.radius);
  }
  if (trips.empty()) return steps;

  const Raster raster(obstacles, radius);
  std::size_t goal_cells = 0;
  for (Trip& trip : trips) {
    const Robot& robot = problem.robots[trip.robot];
    trip.start = raster.cell_at(Reach(problem, robot).start());
    if (goal_cells < kMostGoalCells) raster.list_cells(goal_of(robot), trip.goal);
    goal_cells += trip.goal.size();
  }
  std::erase_if(trips, [&](const Trip& trip) { return trip.goal.empty() || raster.open()[trip.start] == 0; });
  if (!trips.empty()) bound_moves(raster, problem.workspace.dim, trips, deadline);
  for (const Trip& trip : trips) {
    const Reach reach(problem, problem.robots[trip.robot]);
    steps[trip.robot] =
        std::max(steps[trip.robot], reach.steps_to_rest_after((trip.moves - 1) * raster.side()));
  }
  return steps;
}

}  // namespace ccmrmp

#include "ccmrmp/crowd/parking_spots.hpp"

#include <algorithm>
#include <numeric>

#include "ccmrmp/base/random.hpp"
#include "ccmrmp/geometry/box_grid.hpp"

namespace ccmrmp {
namespace {

/// Robots at rest, entered one by one, each somewhere in a ball that is known beforehand.
class RestingTeam {
 public:
  RestingTeam(const FreeSpace& space, std::span<const Trip> balls)
      : space_(space), others_(balls.size()), positions_(balls.size()), loads_(balls.size(), -1) {
    std::vector<Extent> boxes;
    boxes.reserve(balls.size());
    for (const Trip& ball : balls)
      boxes.push_back(Extent{ball.goal, ball.goal}.grown(ball.slack + space.sizes.reach() / 2));
    BoxGrid grid;
    grid.build(boxes);
    grid.for_each_pair([&](int a, int b) {
      others_[a].push_back(b);
      others_[b].push_back(a);
    });
  }

  /// Enters the robot unless that would take it, or a neighbour, over `most`.
  bool enter(int robot, const Vec3& position, float most) {
    float load = space_.at(position, space_.sizes.of(robot));
    for (const int other : others_[robot]) {
      const float risk = pair_risk(robot, position, other);
      load += risk;
      if (risk > 0 && loads_[other] + risk > most) return false;
    }
    if (load > most) return false;
    for (const int other : others_[robot]) loads_[other] += pair_risk(robot, position, other);
    loads_[robot] = load;
    positions_[robot] = position;
    return true;
  }
  [[nodiscard]] const std::vector<Vec3>& positions() const { return positions_; }

 private:
  [[nodiscard]] float pair_risk(int robot, const Vec3& position, int other) const {
    if (loads_[other] < 0) return 0;
    const auto squared = static_cast<float>((position - positions_[other]).squaredNorm());
    return space_.sizes.pair_risk(space_.sizes.of(robot), space_.sizes.of(other), squared);
  }

  const FreeSpace& space_;
  std::vector<std::vector<int>> others_;
  std::vector<Vec3> positions_;
  std::vector<float> loads_;  ///< negative for a robot that has not been entered
};

/// In order of preference: the vertices in the goal, the nearest to its centre first; then the centre.
std::vector<Vec3> usual_spots(const Roadmap& roadmap, const Trip& trip, double slack) {
  std::vector<Vec3> spots;
  roadmap.for_each_near(trip.goal, std::min(slack, 6 * roadmap.frame().pitch), [&](int vertex) {
    if (!roadmap.edges(vertex).empty()) spots.push_back(roadmap.point(vertex));
  });
  std::ranges::stable_sort(spots, {}, [&](const Vec3& spot) { return (spot - trip.goal).squaredNorm(); });
  spots.push_back(trip.goal);
  return spots;
}

bool park(RestingTeam& team, const Roadmap& roadmap, int robot, const Trip& trip, bool on_vertices) {
  constexpr int kDraws = 60;
  const float budget = roadmap.space().sizes.budget();
  const std::vector<Vec3> spots = usual_spots(roadmap, trip, on_vertices ? trip.slack : 0);
  const double depth = roadmap.space().index.workspace().dim - 2;
  for (const float most : {budget / 2, budget}) {  // half leaves room for others to come by
    if (std::ranges::any_of(spots, [&](const Vec3& spot) { return team.enter(robot, spot, most); }))
      return true;
    Random random(robot);
    for (int draw = 1; draw <= kDraws; ++draw) {
      const double x = random.normal(), y = random.normal(), z = depth * random.normal();
      const double distance = trip.slack * std::min(1.0, 2.0 * draw / kDraws);
      if (team.enter(robot, trip.goal + distance * Vec3(x, y, z).normalized(), most)) return true;
    }
  }
  return false;
}

}  // namespace

void require_safe_starts(const FreeSpace& space, std::span<const Vec3> starts) {
  std::vector<Trip> balls;
  balls.reserve(starts.size());
  for (const Vec3& start : starts) balls.push_back({start, start, 0});
  RestingTeam team(space, balls);
  for (int robot = 0; robot < std::ssize(starts); ++robot) {
    if (!team.enter(robot, starts[robot], space.sizes.budget()))
      throw OffRoadmap(robot, "runs too much risk to wait at its start");
  }
}

std::vector<Vec3> choose_parking_spots(const Roadmap& roadmap, std::span<const Trip> trips,
                                       const Deadline& deadline) {
  std::vector<int> order(trips.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int robot) { return trips[robot].slack; });
  // A vertex at the edge of one goal can spoil the next. Then all begin from their goals' centres.
  for (const bool on_vertices : {true, false}) {
    RestingTeam team(roadmap.space(), trips);
    const auto failed = std::ranges::find_if_not(order, [&](int robot) {
      if (robot % 64 == 0 && deadline.expired()) throw OutOfTime();
      return park(team, roadmap, robot, trips[robot], on_vertices);
    });
    if (failed == order.end()) return team.positions();
    if (!on_vertices) throw OffRoadmap(*failed, "finds no room to park in its goal");
  }
  return {};
}

}  // namespace ccmrmp

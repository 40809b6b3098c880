#include "ccmrmp/feasibility/open_way.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "ccmrmp/base/bisect.hpp"
#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/feasibility/goals.hpp"
#include "ccmrmp/feasibility/lone_space.hpp"
#include "ccmrmp/feasibility/no_plan.hpp"
#include "ccmrmp/feasibility/start.hpp"

namespace ccmrmp {
namespace {

/// Moves a point away from the nearest obstacle for as long as that gains clearance: to the middle of a gap.
Vec3 centred(const LoneSpace& space, const Vec3& point, double most) {
  const Vec3 toward = space.nearest(point, false).toward, away = -toward.normalized();
  const auto is_past = [&](double shift) {
    return !(space.nearest(point + shift * away, false).toward.norm() > toward.norm() + 0.5 * shift);
  };
  return point + bisect({0, most}, 14, is_past).low * away;
}

/// The middle of the path's narrowest stretch.
Vec3 narrowest_place(const LoneSpace& space, const std::vector<Vec3>& path) {
  const double spacing = space.resolution().check;
  std::vector<std::pair<double, Vec3>> places;
  for (const Vec3& point : path) {
    if (space.is_by_start(point, 0)) continue;
    const Vec3 middle = centred(space, point, 2 * spacing);
    places.emplace_back(space.nearest(middle, false).toward.norm(), middle);
  }
  if (places.empty()) return path.back();
  const auto narrowest = std::ranges::min_element(places, {}, [](const auto& place) { return place.first; });
  const auto is_as_narrow = [&](const auto& place) { return place.first <= 1.002 * narrowest->first; };
  auto first = narrowest, last = narrowest;
  while (first != places.begin() && is_as_narrow(first[-1])) --first;
  while (last + 1 != places.end() && is_as_narrow(last[1])) ++last;
  Vec3 halfway = (first->second + last->second) / 2;
  if (std::abs(space.nearest(halfway, false).toward.norm() - narrowest->first) <= 0.002 * narrowest->first)
    return halfway;
  return first[(last - first) / 2].second;
}

/// One robot's way to a ball about its goal, for its body alone or with its noise.
struct Way {
  [[nodiscard]] LoneSpace space(double scale = 1) const {
    return {*problem, *obstacles, *robot, phases, scale};
  }
  [[nodiscard]] Vec3 start() const { return Reach(*problem, *robot).start(); }

  [[nodiscard]] Connection connection(double scale = 1) const {
    const LoneSpace scaled = space(scale);
    return connect(problem->workspace, scaled, start(), {robot->goal, goal_radius}, scaled.resolution(),
                   *deadline);
  }

  /// The bottleneck of the widest path: where the largest scaled-down robot that gets through has least room.
  [[nodiscard]] std::optional<Vec3> bottleneck() const {
    std::vector<Vec3> path;
    double passes = 0, fails = 1;
    for (int halving = 0; halving < 5 && !deadline->expired(); ++halving) {
      const double scale = (passes + fails) / 2;
      Connection found = connection(scale);
      if (found.kind == Connection::Kind::unknown) break;
      (found.is_cut() ? fails : passes) = scale;
      if (!found.is_cut()) path = std::move(found.path);
      if (path.empty() && halving == 2) break;
    }
    if (path.empty()) return std::nullopt;
    return narrowest_place(space(), path);
  }

  /// With as many decimals as the robot's size calls for.
  [[nodiscard]] std::string written(const Vec3& place) const {
    const int decimals =
        std::clamp(-static_cast<int>(std::floor(std::log10(space().resolution().check))), 1, 12);
    std::string text;
    for (int axis = 0; axis < problem->workspace.dim; ++axis)
      text += message(axis == 0 ? "(" : ", ", std::setiosflags(std::ios::fixed), std::setprecision(decimals),
                      place[axis]);
    return text + ")";
  }

  [[nodiscard]] std::string beside(const Vec3& place, bool parked) const {
    const LoneSpace whole = space();
    // In the middle of a gap, the traffic may be on the farther side.
    const LoneSpace::Nearest near = whole.nearest(place, parked);
    const Traffic* traffic =
        near.traffic != nullptr ? near.traffic : whole.nearest(place - near.toward / 2, parked).traffic;
    return traffic == nullptr ? "" : " beside parked traffic " + traffic->name;
  }

  const Problem* problem;
  const ObstacleIndex* obstacles;
  const Robot* robot;
  const Deadline* deadline;
  double goal_radius;
  std::vector<CovariancePhase> phases = {};
};

[[noreturn]] void refuse_body(const Way& way, int index, Connection::Kind kind) {
  const Robot& robot = *way.robot;
  const std::string body = message("its body, of radius ", std::setprecision(3), robot.radius, ",");
  if (kind == Connection::Kind::goal_blocked) {
    const Traffic* traffic = way.space().nearest(robot.goal, true).traffic;
    throw Infeasible(
        message("robot ", robot.name, " has no room in its goal at ", way.written(robot.goal), ": ", body,
                " touches ", traffic == nullptr ? "an obstacle or wall" : "parked traffic " + traffic->name,
                traffic == nullptr && !way.problem->traffic.empty() ? " or parked traffic" : "",
                " wherever it ends"),
        {index}, robot.goal);
  }
  const std::string cut = message("robot ", robot.name, " is walled off from its goal: ", body);
  if (const std::optional<Vec3> gap = way.bottleneck()) {
    throw Infeasible(
        message(cut, " does not fit the gap at ", way.written(*gap), way.beside(*gap, false), ", which is ",
                std::setprecision(3), 2 * way.space().nearest(*gap, false).toward.norm(), " wide"),
        {index}, *gap);
  }
  const bool at_start = kind == Connection::Kind::start_enclosed;
  const Vec3 place = at_start ? way.start() : robot.goal;
  throw Infeasible(message(cut, " fits along no way ", at_start ? "out from its start" : "in to its goal",
                           " at ", way.written(place)),
                   {index}, place);
}

[[noreturn]] void refuse_noise(const Way& way, int index, Connection::Kind kind) {
  const Robot& robot = *way.robot;
  const bool parked = kind == Connection::Kind::goal_blocked;
  const std::optional<Vec3> gap = parked ? std::nullopt : way.bottleneck();
  const bool at_start = kind == Connection::Kind::start_enclosed;
  const Vec3 place = gap.value_or(at_start ? way.start() : robot.goal);
  const double risk = way.space().risk(place, parked), budget = 1 - way.problem->p_safe;
  const char* what = at_start ? "get away from its start" : "get to its goal";
  const std::string size =
      risk > budget && (gap || parked)
          ? message("there is ", std::setprecision(risk < 1.2 * budget ? 3 : 2), risk, ",")
          : "on every way is";
  throw NoPlan(message("robot ", robot.name, " cannot ",
                       parked ? "park in its goal" : (gap && risk > budget ? "pass the gap" : what), " at ",
                       way.written(place), way.beside(place, parked),
                       ": its body fits, but with its noise the risk ", size, " over ", budget),
               {index}, place);
}

}  // namespace

void require_open_way(const Problem& problem, const ObstacleIndex& obstacles, int index,
                      const Deadline& deadline) {
  if (deadline.expired()) return;
  require_safe_start(problem, obstacles, index, deadline);
  const Robot& robot = problem.robots[index];
  const Way body{&problem, &obstacles, &robot, &deadline, goal_radii(problem.p_safe) * robot.goal_radius};
  Way noisy = body;
  if (has_fixed_covariances(problem, robot)) noisy.phases = covariance_phases(*robot.model, 0, deadline);
  if (!noisy.phases.empty()) {
    const int arrival = Reach(problem, robot).steps_to_rest_in({robot.goal, body.goal_radius});
    noisy.goal_radius = farthest_end(problem, robot, arrival, deadline);
  }
  const Connection with_noise = noisy.connection();
  if (with_noise.kind == Connection::Kind::joined) return;
  const Connection without = noisy.phases.empty() ? with_noise : body.connection();
  if (without.is_cut()) refuse_body(body, index, without.kind);
  if (with_noise.is_cut() && !deadline.expired()) refuse_noise(noisy, index, with_noise.kind);
}

}  // namespace ccmrmp

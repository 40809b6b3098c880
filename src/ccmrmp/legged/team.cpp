#include "ccmrmp/legged/team.hpp"

#include <algorithm>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/legged/connectivity.hpp"
#include "ccmrmp/legged/joint.hpp"
#include "ccmrmp/legged/single_robot.hpp"

namespace ccmrmp::legged {
namespace {

constexpr int kFirstSamples = 200;
constexpr int kMostEffort = 8;          ///< which bounds the trees' memory
constexpr int kBarrierExpansions = 20;  ///< for each sample of a search that failed

/// The step at which a conflict that begins at `begin` is over.
int end_of_conflict(const Path& path, const Path& other, double separation, int begin) {
  const Obstacle a = Obstacle::of(path), b = Obstacle::of(other);
  for (int step = begin + 1;; ++step) {
    if ((a.at(step) - b.at(step)).norm() >= separation) return step;
    if (step >= std::max(a.last(), b.last())) return kForever;
  }
}

}  // namespace

Team::Team(const Problem& problem, std::uint64_t seed, std::uint64_t attempt, const Deadline& deadline)
    : problem_(problem),
      deadline_(deadline),
      ground_(problem.terrain),
      random_(seed, attempt),
      paths_(problem.robots.size()),
      known_(problem.robots.size()),
      barriers_(problem.robots.size()) {
  const std::vector<State> ends = resting_places(problem, ground_);
  for (std::size_t i = 0; i < ends.size(); ++i) {
    const Quadruped& robot = problem.robots[i];
    const BodyModel model{ground_, robot.body};
    queries_.push_back({model, starting_stance(model, robot).value(), ends[i], std::nullopt});
    if (robot.heading) queries_.back().heading = heading_of(*robot.heading);
  }
}

void Team::assign(std::vector<PathPointer> paths) {
  if (paths.size() != paths_.size())
    throw InvalidInput(message(paths.size(), " paths for ", size(), " robots"));
  paths_ = std::move(paths);
}

void Team::check(const Group& group) const {
  if (group.empty()) throw InvalidInput("a group needs a robot");
  for (const int robot : group) {
    if (robot < 0 || robot >= size()) throw InvalidInput(message("there is no robot ", robot));
  }
}

Traffic Team::with_others(Traffic traffic, const Group& group) const {
  for (int other = 0; other < size(); ++other) {
    if (std::ranges::find(group, other) != group.end()) continue;
    if (paths_[other]) {
      traffic.add(Obstacle::of(*paths_[other]));
    } else {  // leave it the time to get out of the way
      const Quadruped& robot = problem_.robots[other];
      const auto ends_there = [&](int member) {
        return (queries_[member].end.place() - robot.start).norm() < problem_.separation;
      };
      const double separations = std::ranges::any_of(group, ends_there) ? 2 : 6;
      const double steps = separations * problem_.separation / (robot.body.nominal_speed * kStep);
      traffic.add(Obstacle::standing(robot.start, static_cast<int>(std::min<double>(steps, kMaxSteps))));
    }
  }
  return traffic;
}

std::vector<PathPointer> Team::plan(const Group& group, const Traffic& traffic, int effort) {
  const int samples = static_cast<int>(std::ldexp(kFirstSamples, std::clamp(effort, 0, kMostEffort)));
  std::vector<PathPointer> paths = plan_with_samples(group, traffic, samples);
  for (const int robot : group) {
    if (!paths.empty()) {
      barriers_[robot] = Barrier();
    } else if (!barriers_[robot]) {
      barriers_[robot] = find_barrier(queries_[robot], kBarrierExpansions * samples, deadline_);
    }
  }
  return paths;
}

std::vector<PathPointer> Team::plan_with_samples(const Group& group, const Traffic& traffic, int samples) {
  if (group.size() > 1) {
    std::vector<Query> queries;
    for (const int robot : group) queries.push_back(queries_[robot]);
    return plan_jointly(queries, traffic, samples, random_, deadline_);
  }
  const Query& query = queries_[group[0]];
  auto route = plan_single_robot(query, traffic, samples, known_[group[0]], random_, deadline_);
  if (!route) return {};
  known_[group[0]] = *route;
  return {std::make_shared<Path>(query.model, std::move(*route))};
}

Team::Search Team::search(Group group, std::vector<Constraint> constraints) {
  check(group);
  return {this, std::move(group), std::move(constraints)};
}

std::optional<std::vector<PathPointer>> Team::Search::run() {
  Traffic forbidden(team->problem_.separation);
  for (const auto& [path, begin, end] : constraints) forbidden.add(Obstacle::of(*path, begin, end));
  std::vector<PathPointer> paths;
  if (std::ssize(group) < team->size())
    paths = team->plan(group, team->with_others(forbidden, group), effort);
  if (paths.empty()) paths = team->plan(group, forbidden, effort);
  effort = std::min(effort + 1, kMostEffort);
  if (paths.empty()) return std::nullopt;
  return paths;
}

std::vector<int> Team::fit(const std::vector<Group>& groups, int effort) {
  std::vector<int> failed;
  for (int position = 0; position < std::ssize(groups); ++position) {
    const Group& group = groups[position];
    check(group);
    std::vector<PathPointer> found;
    if (!deadline_.expired()) found = plan(group, with_others(Traffic(problem_.separation), group), effort);
    if (found.empty()) failed.push_back(position);
    for (std::size_t i = 0; i < found.size(); ++i) paths_[group[i]] = found[i];
  }
  return failed;
}

std::vector<Conflict> Team::conflicts() const {
  std::vector<Conflict> found;
  for (int first = 0; first < size() && !deadline_.interrupted(); ++first) {
    if (!paths_[first]) continue;
    Traffic traffic(problem_.separation);
    traffic.add(Obstacle::of(*paths_[first]));
    for (int second = first + 1; second < size(); ++second) {
      const int begin = paths_[second] ? traffic.clear_until(*paths_[second], 0) : kForever;
      if (begin == kForever) continue;
      const int end = end_of_conflict(*paths_[first], *paths_[second], problem_.separation, begin);
      found.push_back({first, second, begin, end});
    }
  }
  std::ranges::stable_sort(found, {}, &Conflict::begin);
  return found;
}

Constraint Team::constrain(const Conflict& conflict, int robot) const {
  const int other = robot == conflict.first ? conflict.second : conflict.first;
  check({robot, other});
  if (!paths_[other]) throw InvalidInput(message("robot ", other, " has no path"));
  return {paths_[other], conflict.begin, conflict.end};
}

std::vector<double> Team::lower_bounds() const {
  std::vector<double> bounds;
  bounds.reserve(queries_.size());
  for (const Quadruped& robot : problem_.robots) {
    bounds.push_back(std::max(0.0, (robot.goal - robot.start).norm() - robot.goal_radius));
  }
  return bounds;
}

std::optional<Obstruction> Team::barrier() const {
  for (int robot = 0; robot < size(); ++robot) {
    if (const auto& found = barriers_[robot]; found && !found->description.empty()) {
      return Obstruction{
          message("robot '", problem_.robots[robot].name, "' ", found->description), {robot}, found->place};
    }
  }
  return std::nullopt;
}

std::optional<Obstruction> Team::obstruction() const {
  std::vector<Vec2> goals;
  goals.reserve(queries_.size());
  for (const Quadruped& robot : problem_.robots) goals.push_back(robot.goal);
  for (const auto& [i, j] : close_pairs(goals, problem_.separation, 16 * size())) {
    const Quadruped &a = problem_.robots[i], &b = problem_.robots[j];
    const double furthest = (a.goal - b.goal).norm() + a.goal_radius + b.goal_radius;
    if (furthest < problem_.separation - 2 * kTolerance) {
      return Obstruction{
          message("the goals of robots '", a.name, "' and '", b.name, "' let them stand at most ", furthest,
                  " m apart, which is less than the separation of ", problem_.separation, " m"),
          {i, j},
          (a.goal + b.goal) / 2};
    }
  }
  return unreachable_goal(problem_);
}

}  // namespace ccmrmp::legged

#include "ccmrmp/wheeled/team.hpp"

#include <numeric>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/feasibility/reach.hpp"
#include "ccmrmp/wheeled/driving.hpp"
#include "ccmrmp/wheeled/proofs.hpp"

namespace ccmrmp::wheeled {

std::optional<Paths> Team::Search::run() {
  try {
    return team->low_level_.search(group, constraints, runs++);
  } catch (const OutOfTime&) {
    return std::nullopt;
  }
}

Team::Team(const Problem& problem, std::uint64_t seed, int threads, const Deadline& deadline)
    : world_(problem, deadline),
      planner_(world_, seed),
      low_level_(planner_),
      pool_(threads),
      paths_(problem.robots.size()),
      kept_(paths_.size()),
      is_changed_(paths_.size()) {
  for (int robot = 0; robot < size(); ++robot) put(robot, nullptr);
}

/// A robot without a path claims its start for as long as it takes to leave.
void Team::put(int robot, PathPtr path) {
  const Agent& agent = world_.agents[robot];
  if (path) kept_[robot] = nullptr;
  const PathPtr& held = path ? path : kept_[robot];
  planner_.table.put(
      robot, held ? held : std::make_shared<Path>(agent, Route(), 0, agent.vehicle->escape_seconds()));
  paths_[robot] = std::move(path);
  is_changed_[robot] = true;
}

void Team::check(const Group& group) const {
  if (group.empty() || !std::ranges::all_of(group, [&](int robot) { return robot >= 0 && robot < size(); }))
    throw InvalidInput(message("a group must hold some of the team's ", size(), " robots"));
}

void Team::assign(const Paths& paths) {
  if (paths.size() != paths_.size())
    throw InvalidInput(message(paths.size(), " paths are given for ", size(), " robots"));
  for (int robot = 0; robot < size(); ++robot) {
    if (paths[robot] && paths[robot]->robot != robot)
      throw InvalidInput(message("path ", robot, " is another robot's"));
    if (paths[robot] != paths_[robot]) put(robot, paths[robot]);
  }
}

Team::Search Team::search(const Group& group, std::vector<Constraint> constraints) {
  check(group);
  return {this, group, std::move(constraints)};
}

/// Fits the first group, or a batch of the first few. Returns how many it has dealt with.
std::size_t Team::fit_next(std::span<const Group> groups, int effort) {
  const auto is_kept = [&](const Group& group) { return group.size() == 1 && kept_[group[0]]; };
  if (is_kept(groups[0])) {
    put(groups[0][0], kept_[groups[0][0]]);
    return 1;
  }
  std::vector<int> batch;
  for (const Group& group : groups.first(effort > 0 ? 0 : std::min(groups.size(), low_level_.batch_size()))) {
    if (group.size() > 1 || is_kept(group) || !low_level_.suits_batch(group[0])) break;
    batch.push_back(group[0]);
  }
  if (batch.size() > 1) {
    for (const PathPtr& path : low_level_.propose(batch, pool_)) {
      if (path) put(path->robot, low_level_.reconcile(path));
    }
    return batch.size();
  }
  for (const PathPtr& path : low_level_.fit(groups[0], effort).value_or(Paths())) put(path->robot, path);
  return 1;
}

std::vector<int> Team::fit(const std::vector<Group>& groups, int effort) {
  for (const Group& group : groups) check(group);
  try {
    for (std::size_t done = 0; done < groups.size() && !is_out_of_work();) {
      for (const std::size_t end = done + fit_next(std::span(groups).subspan(done), effort); done < end;
           ++done)
        failures_left_ -= paths_[groups[done][0]] ? 0 : 1;
    }
  } catch (const OutOfTime&) {  // NOLINT(bugprone-empty-catch): the rest have failed
  }
  std::vector<int> failed;
  for (int position = 0; position < std::ssize(groups); ++position) {
    if (!paths_[groups[position][0]]) failed.push_back(position);
  }
  return failed;
}

/// Adds the first conflict with each robot whose own have been found.
void Team::find_conflicts(int robot) {
  const auto first = std::ssize(conflicts_);
  for (const Claim& claim : paths_[robot]->claims) {
    const double begin = claim.begin + 20 * time_tolerance(claim.begin),
                 end = claim.end - 20 * time_tolerance(claim.end);
    planner_.table.for_each_overlap(claim.footprint, begin, end, [&](int other, const Claim& theirs) {
      if (other >= size() || is_changed_[other] || !paths_[other]) return;
      const Conflict found{std::min(robot, other), std::max(robot, other),
                           std::max(claim.begin, theirs.begin), std::min(claim.end, theirs.end),
                           (claim.footprint.box.center + theirs.footprint.box.center) * 0.5};
      const auto known =
          std::find_if(conflicts_.begin() + first, conflicts_.end(), [&](const Conflict& conflict) {
            return conflict.first == found.first && conflict.second == found.second;
          });
      if (known == conflicts_.end()) {
        conflicts_.push_back(found);
      } else if (found.begin <= known->end + 100 * time_tolerance(known->end)) {
        known->begin = std::min(known->begin, found.begin);
        known->end = std::max(known->end, found.end);
      }
    });
  }
}

std::vector<Conflict> Team::conflicts() {
  std::erase_if(conflicts_, [&](const Conflict& conflict) {
    return is_changed_[conflict.first] || is_changed_[conflict.second];
  });
  for (int robot = 0; robot < size(); ++robot) {
    if (!is_changed_[robot]) continue;
    RoutePlanner::Scope scope(planner_);
    scope.hide(robot);
    if (paths_[robot]) find_conflicts(robot);
    is_changed_[robot] = false;
  }
  std::ranges::sort(conflicts_, {}, [](const Conflict& conflict) {
    return std::tuple(conflict.begin, conflict.first, conflict.second);
  });
  return conflicts_;
}

Constraint Team::constrain(const Conflict& conflict, int robot) const {
  const int other = robot == conflict.first ? conflict.second : conflict.first;
  check({robot, other});
  if (!paths_[other]) throw InvalidInput(message("robot ", other, " has no path to keep off"));
  // A moment alone would put the robot off by no more than that, and the conflict would come back.
  const double spread = world_.agents[other].vehicle->escape_seconds() / 2;
  std::vector<Claim> claims;
  for (const Claim& claim : paths_[other]->claims) {
    if (claim.end > conflict.begin - spread && claim.begin < conflict.end + spread) claims.push_back(claim);
  }
  return {robot, std::make_shared<Path>(std::move(claims))};
}

std::vector<double> Team::lower_bounds() const {
  const Problem& problem = world_.problem;
  const double radii = goal_radii(problem.p_safe);
  std::vector<double> seconds;
  seconds.reserve(problem.robots.size());
  for (const Robot& robot : problem.robots) seconds.push_back(least_seconds(problem, robot, radii, 0));
  return seconds;
}

double Team::least_flowtime() const {
  const std::vector<double> seconds = least_arrival_seconds(world_);
  return std::accumulate(seconds.begin(), seconds.end(), 0.0);
}

void Team::allow_work(double effort) {
  double usual = 0;
  for (const Agent& agent : world_.agents) {
    const double way = (position(agent.goal.spots[0]) - position(agent.start)).norm();
    usual += (kTuning.base_expansions + kTuning.expansions_per_cell * way / agent.vehicle->size) / 2;
  }
  most_work_ = static_cast<double>(planner_.work) + effort * (usual + 4 * kTuning.base_expansions);
  failures_left_ = effort * (3 + kTuning.failed_share * size());
}

Plan Team::plan() {
  if (std::ranges::count(paths_, nullptr) > 0) throw InvalidInput("a plan needs a path for each robot");
  TeamMotion motion = drive_team(world_, planner_.table);
  driven_ = std::move(motion.routes);
  return std::move(motion.plan);
}

void Team::adopt_times() {
  for (int robot = 0; robot < std::ssize(driven_); ++robot) {
    const Route& route = driven_[robot];
    put(robot, std::make_shared<Path>(world_.agents[robot], route, route.empty() ? 0 : route.back().arrive));
  }
}

/// Whether the last plan has the robot in the way of traffic that its path was to be ahead of.
bool Team::is_late(int robot) const {
  bool late = false;
  for (const Claim& claim : Path(world_.agents[robot], driven_.at(robot), 0).claims) {
    planner_.table.for_each_overlap(
        claim.footprint, claim.begin + world_.problem.dt / 2, claim.end, [&](int other, const Claim& theirs) {
          late = late || (other >= size() && theirs.begin / (1 - lead_) < claim.end);
        });
  }
  return late;
}

void Team::retry_without(const std::vector<int>& failed) {
  kept_ = paths_;
  std::vector<int> on_time;
  for (const int robot : failed) {
    check({robot});
    kept_[robot] = nullptr;
    if (world_.problem.traffic.empty() || !is_late(robot)) on_time.push_back(robot);
  }
  world_.widen(on_time);
  const bool any_late = on_time.size() < failed.size();
  if (any_late) planner_.set_traffic_lead(lead_ += (1 - lead_) * 2 * kTuning.traffic_lead);
  if (any_late || failed.empty()) kept_.assign(paths_.size(), nullptr);  // the others may have held it up
  for (int robot = 0; robot < size(); ++robot) put(robot, nullptr);
}

}  // namespace ccmrmp::wheeled

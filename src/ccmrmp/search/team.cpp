#include "ccmrmp/search/team.hpp"

#include <deque>
#include <numeric>
#include <utility>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/feasibility/goals.hpp"
#include "ccmrmp/search/escort/escort.hpp"
#include "ccmrmp/search/low_level.hpp"
#include "ccmrmp/search/validation/motion_validator.hpp"

namespace ccmrmp {

ReservationTable make_reservations(const World& world) {
  const RobotType& type = world.types[0];
  const double reach = world.checker.pair_reach(2 * type.typical.variance, 2 * type.example->radius);
  return {world.problem, world.pairs, world.budget, std::max(reach, type.scale), type.dynamics->stride()};
}

Team::Search::Search(Team& team, Group group, std::unique_ptr<LowLevel> low_level)
    : team_(&team), group_(std::move(group)), low_level_(std::move(low_level)) {}

std::optional<Paths> Team::Search::run() {
  team_->synchronise(group_);
  std::optional<Paths> found = low_level_->run(*team_->deadline_);
  if (!found) {
    for (const int robot : group_)
      team_->lattices_.require_open_way(team_->world_.agents[robot], *team_->deadline_);
  }
  return found;
}

Team::Team(const Problem& problem, const SearchOptions& options, const Deadline& deadline)
    : world_(problem, options, options.limits_set_up ? &deadline : nullptr),
      deadline_(&deadline),
      reservations_(make_reservations(world_)),
      finder_(reservations_, options.checker.allocation),
      starts_(world_),
      lattices_(world_),
      pool_(options.threads),
      paths_(problem.robots.size()) {
  require_attainable_goals(problem, deadline);
  lattices_.place_landmarks(pool_, deadline);
}

void Team::check(const Group& group) const {
  Group sorted = group;
  std::ranges::sort(sorted);
  if (sorted.empty() || sorted.front() < 0 || sorted.back() >= size() ||
      std::ranges::adjacent_find(sorted) != sorted.end()) {
    throw InvalidInput(message("a group must hold distinct robots from 0 to ", size() - 1));
  }
}

void Team::check(const Paths& paths) const {
  if (std::ssize(paths) != size())
    throw InvalidInput(message(paths.size(), " paths were given for ", size(), " robots"));
}

void Team::assign(Paths paths) {
  check(paths);
  paths_ = std::move(paths);
}

void Team::synchronise(const Group& absent) {
  for (const int robot : absent) reservations_.set(robot, nullptr);
  for (int robot = 0; robot < size(); ++robot) {
    const Track* wanted = paths_[robot] ? &paths_[robot]->track : nullptr;
    if (reservations_.track(robot).get() != wanted && std::ranges::find(absent, robot) == absent.end()) {
      reservations_.set(robot, track_of(paths_[robot]));
    }
  }
}

Request Team::request(const Group& group) {
  Request made;
  made.world = &world_;
  made.reservations = &reservations_;
  made.starts = &starts_;
  made.group = group;
  made.work = &work_;
  made.most_work = most_work_ - static_cast<double>(work_);
  made.seed = Random(world_.options.seed, ++searches_).bits();
  return made;
}

Team::Search Team::search(const Group& group, std::vector<Constraint> constraints) {
  check(group);
  Request task = request(group);
  task.constraints = std::move(constraints);
  return {*this, group, make_low_level(std::move(task), lattices_)};
}

/// How many groups to plan in parallel, from the rate of conflicts within batches so far.
int Team::batch_size() const {
  const double pairs_per_conflict = (batch_pairs_ + kTuning.batch.prior_pairs) / (batch_conflicts_ + 1);
  const double half = 0.5 + kTuning.batch.conflict_share * pairs_per_conflict;
  return 2 * static_cast<int>(std::clamp(half, 1.0, kTuning.batch.largest / 2.0));
}

/// Groups are planned a batch at a time, on all threads, against the paths before the batch; one that turns
/// out to conflict with another of its batch goes into the next. The batches do not depend on the threads.
std::vector<int> Team::fit(const std::vector<Group>& groups, int effort) {
  double steps = 0;
  for (const Group& group : groups) {
    check(group);
    for (const int robot : group) steps += world_.agents[robot].least_steps;
  }
  ThreadPool alone;
  ThreadPool& pool = steps < kTuning.batch.threaded_steps && effort == 0 ? alone : pool_;
  synchronise({});
  std::deque<int> waiting(groups.size());
  std::iota(waiting.begin(), waiting.end(), 0);
  std::vector<int> failed;
  while (!waiting.empty() && !deadline_->expired() && !is_out_of_work()) {
    std::vector<int> batch;
    std::vector<Request> tasks;
    for (const int most = batch_size(); !waiting.empty() && std::ssize(batch) < most; waiting.pop_front()) {
      Request& task = tasks.emplace_back(request(groups[batch.emplace_back(waiting.front())]));
      for (const int robot : task.group) {
        if (paths_[robot]) throw InvalidInput(message("robot ", robot, " has a path already"));
      }
      task.strict = true;
      task.effort = effort;
    }
    std::vector<Proposal> found(batch.size());
    pool.run(static_cast<int>(batch.size()), *deadline_,
             [&](int i, int /*worker*/) { found[i] = propose(std::move(tasks[i])); });
    std::vector<int> again;
    std::vector<int> newer;
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (found[i].paths.empty()) {
        failed.push_back(batch[i]);
      } else if (!try_add(found[i], newer)) {
        (newer.empty() ? failed : again).push_back(batch[i]);
      }
    }
    waiting.insert(waiting.begin(), again.begin(), again.end());
    batch_pairs_ += 0.5 * static_cast<double>(batch.size() * (batch.size() - 1));
    batch_conflicts_ += static_cast<double>(again.size());
  }
  failed.insert(failed.end(), waiting.begin(), waiting.end());
  return failed;
}

Team::Proposal Team::propose(Request task) {
  Proposal proposal{make_low_level(std::move(task), lattices_)->run(*deadline_).value_or(Paths()), {}};
  for (const PathPtr& path : proposal.paths)
    reservations_.list_encounters(path->track, path->robot, proposal.encounters.emplace_back());
  return proposal;
}

/// `newer` are the robots that have got paths since the proposal was made. On success its own join them.
bool Team::try_add(const Proposal& proposal, std::vector<int>& newer) {
  const Paths& paths = proposal.paths;
  for (std::size_t added = 0; added < paths.size(); ++added) {
    if (!reservations_.try_add(paths[added]->robot, track_of(paths[added]), proposal.encounters[added],
                               newer)) {
      for (; added > 0; --added, newer.pop_back()) reservations_.set(newer.back(), nullptr);
      return false;
    }
    newer.push_back(paths[added]->robot);
  }
  for (const PathPtr& path : paths) paths_[path->robot] = path;
  return true;
}

bool Team::adopt(std::span<const Motion> motions) {
  assign(Paths(size()));
  synchronise({});
  Paths paths;
  for (const Agent& agent : world_.agents) {
    const Request task = request({agent.index});
    if (deadline_->expired() || !paths.emplace_back(MotionValidator(task, agent).path(motions[agent.index])))
      return false;
  }
  assign(std::move(paths));
  return true;
}

std::vector<Conflict> Team::conflicts() {
  synchronise({});
  return finder_.find();
}

Constraint Team::constrain(const Conflict& conflict, int robot) const {
  const int other = robot == conflict.first ? conflict.second : conflict.first;
  const TrackPtr belief = other == robot ? nullptr : track_of(paths_.at(other));
  return {robot, belief, conflict.begin, conflict.end, conflict.allowance};
}

std::vector<double> Team::lower_bounds() const {
  std::vector<double> bounds;
  bounds.reserve(world_.agents.size());
  for (const Agent& agent : world_.agents) bounds.push_back(agent.least_steps * world_.problem.dt);
  return bounds;
}

std::vector<Group> Team::groups() {
  if (world_.problem.cooperation && world_.options.low_level != LowLevelKind::guided) {
    Group everyone(size());
    std::iota(everyone.begin(), everyone.end(), 0);
    return {everyone};
  }
  if (world_.problem.cooperation) {
    const ReservationTable empty = make_reservations(world_);
    Request trial = request({0});
    trial.reservations = &empty;
    trial.strict = true;
    return escort_groups(trial, lattices_, *deadline_);
  }
  std::vector<Group> alone;
  alone.reserve(size());
  for (int robot = 0; robot < size(); ++robot) alone.push_back({robot});
  return alone;
}

Plan Team::plan(const Paths& paths) const {
  check(paths);
  if (std::ranges::find(paths, nullptr) != paths.end())
    throw InvalidInput("a plan needs a path for every robot");
  return assemble(world_.problem, paths);
}

}  // namespace ccmrmp

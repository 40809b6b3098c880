#include "ccmrmp/fleet/team_executor.hpp"

#include <algorithm>
#include <numeric>

#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp::fleet {

TeamExecutor::TeamExecutor(const Problem& problem, Plan plan, double turn_headroom)
    : problem_(&problem), plan_(std::move(plan)), members_(problem.robots.size()) {
  std::ranges::stable_sort(plan_.links, {}, &Link::step);
  form_groups();
  for (int index = 0; index < std::ssize(members_); ++index) {
    const Robot& robot = problem.robots[index];
    if (model_of(robot).has_heading)
      members_[index].unicycle = {problem.dt, turn_headroom * robot.max_turn_rate, robot.max_accel,
                                  robot.heading};
    decide(index);
  }
}

void TeamExecutor::form_groups() {
  std::vector<int> leaders(members_.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  const auto leader_of = [&](int robot) {
    while (leaders[robot] != robot) robot = leaders[robot] = leaders[leaders[robot]];
    return robot;
  };
  for (const Link& link : plan_.links) {
    const int first = leader_of(link.first);
    leaders[leader_of(link.second)] = first;
  }
  std::vector<std::vector<int>> groups(members_.size());
  for (int robot = 0; robot < std::ssize(members_); ++robot) groups[leader_of(robot)].push_back(robot);
  for (const std::vector<int>& group : groups) {
    for (int place = 0; place < std::ssize(group); ++place) {
      members_[group[place]].filter = static_cast<int>(filters_.size());
      members_[group[place]].place = place;
    }
    if (!group.empty()) filters_.emplace_back(*problem_, group);
  }
}

std::vector<double> TeamExecutor::command(int robot) const {
  const Member& member = members_[robot];
  if (member.unicycle) return {member.unicycle->acceleration, member.unicycle->turn_rate};
  return {member.input.begin(), member.input.end()};
}

std::span<const Link> TeamExecutor::links() const {
  const auto [first, last] = std::ranges::equal_range(plan_.links, step_ + 1, {}, &Link::step);
  return {first, last};
}

void TeamExecutor::advance(std::span<const Reading> readings, std::span<const Reading> offsets) {
  const std::span<const Link> due = links();
  step_ = std::min(step_ + 1, std::numeric_limits<int>::max() - 1);
  for (const Member& member : members_) filters_[member.filter].predict(member.place, member.input);
  for (int robot = 0; robot < std::ssize(members_); ++robot) {
    const bool counts =
        !problem_->robots[robot].sensing || std::ranges::binary_search(plan_.robots[robot].fixes, step_);
    if (counts && !readings[robot].empty())
      filters_[members_[robot].filter].correct(members_[robot].place, readings[robot]);
  }
  const double deviation = problem_->cooperation.value_or(Cooperation()).deviation;
  for (std::size_t link = 0; link < due.size(); ++link) {
    const Member &first = members_[due[link].first], &second = members_[due[link].second];
    filters_[first.filter].correct(first.place, second.place, offsets[link], deviation * deviation);
  }
  for (int robot = 0; robot < std::ssize(members_); ++robot) decide(robot);
}

void TeamExecutor::decide(int robot) {
  Member& member = members_[robot];
  const Robot& model = problem_->robots[robot];
  const Trajectory& path = plan_.robots[robot];
  const JointFilter& filter = filters_[member.filter];
  const Eigen::Index length = path.controls.rows(), now = std::min<Eigen::Index>(step_, length);
  const Eigen::VectorXd mean = filter.mean(member.place), error = mean - path.states.row(now).transpose();
  member.input = -path.gain.lazyProduct(error);
  if (now < length) member.input += path.controls.row(now).transpose();
  if (model.clipped) {
    const Eigen::VectorXd limits = model_of(model).input_limits(model);
    member.input = member.input.cwiseMax(-limits).cwiseMin(limits);
  }
  if (!member.unicycle) return;
  const UnicycleLaw::Velocity velocity{mean.tail<2>(), filter.variance(member.place, 2, 2)};
  if (step_ > 0) member.unicycle->observe(velocity, std::nullopt);
  member.input = member.unicycle->steer(path, step_, velocity, member.input.head<2>());
}

void TeamExecutor::archive(Archive& archive) {
  archive(step_);
  for (JointFilter& filter : filters_) filter.archive(archive);
  for (Member& member : members_) {
    archive.fixed(std::span(member.input.data(), member.input.size()));
    if (member.unicycle) archive(*member.unicycle);
  }
}

}  // namespace ccmrmp::fleet

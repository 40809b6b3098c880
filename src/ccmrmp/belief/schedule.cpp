#include "ccmrmp/belief/schedule.hpp"

#include <array>
#include <map>
#include <numeric>

#include "ccmrmp/belief/horizon.hpp"

namespace ccmrmp {
namespace {

template <class Item>
void sort_and_merge(std::vector<Item>& items) {
  std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace

Schedule::Schedule(const Problem& problem, const Plan& plan)
    : problem_(problem), plan_(plan), steps_(last_step(problem, plan)), fixes_(plan.robots.size()) {
  const int dim = problem.workspace.dim;
  std::map<const LinearModel*, const LinearModel*> latest;
  for (std::size_t i = 0; i < plan.robots.size(); ++i) {
    const Robot& robot = problem.robots[i];
    const Trajectory& path = plan.robots[i];
    nominal_.push_back({path.states.data(), static_cast<int>(path.states.cols()), dim,
                        static_cast<int>(path.controls.rows()), robot.radius});
    const LinearModel*& model = latest.try_emplace(robot.model.get(), robot.model.get()).first->second;
    if (model != nullptr && model->gain != path.gain) {
      regained_.emplace_back(*model).gain = path.gain;
      model = &regained_.back();
    }
    models_.push_back(model);
    if (robot.sensing) sort_and_merge(fixes_[i] = path.fixes);
  }
  static_assert(sizeof(Vec3) == 3 * sizeof(double));
  for (const Traffic& other : problem.traffic) {
    nominal_.push_back(
        {other.positions.front().data(), 3, dim, static_cast<int>(other.positions.size()) - 1, other.radius});
  }
  team_of_.assign(nominal_.size(), -1);
  if (!plan.links.empty()) find_teams();
}

void Schedule::find_teams() {
  std::vector<int> parent(robots());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int robot) {
    while (parent[robot] != robot) robot = parent[robot] = parent[parent[robot]];
    return robot;
  };
  std::vector<std::array<int, 3>> links;
  for (const auto& [step, first, second] : plan_.links) {
    links.push_back({step, std::min(first, second), std::max(first, second)});
    const int joined = root(second);
    parent[root(first)] = joined;
  }
  sort_and_merge(links);
  for (const auto& link : links) {
    if (int& team = team_of_[root(link[1])]; team < 0) {
      team = static_cast<int>(teams_.size());
      teams_.emplace_back();
    }
  }
  std::vector<int> place(robots());
  for (int robot = 0; robot < robots(); ++robot) {
    team_of_[robot] = team_of_[root(robot)];
    if (team_of_[robot] < 0) continue;
    std::vector<int>& members = teams_[team_of_[robot]].members;
    place[robot] = static_cast<int>(members.size());
    members.push_back(robot);
  }
  for (const auto& [step, first, second] : links) {
    teams_[team_of_[first]].link_steps.push_back(step);
    teams_[team_of_[first]].links.emplace_back(place[first], place[second]);
  }
}

std::string Schedule::name(int body) const {
  return body < robots() ? "robot '" + problem_.robots[body].name + "'"
                         : "traffic '" + problem_.traffic[body - robots()].name + "'";
}

TeamModel Schedule::stack(std::span<const int> robots) const {
  std::vector<const LinearModel*> models;
  for (const int robot : robots) models.push_back(models_[robot]);
  return {models, problem_.cooperation ? problem_.cooperation->deviation : 0};
}

}  // namespace ccmrmp

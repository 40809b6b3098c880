#include "ccmrmp/execution/rollout.hpp"

#include <map>

#include "ccmrmp/belief/independent_noise.hpp"

namespace ccmrmp {

Filters::Filters(const Schedule& schedule) {
  for (const LinkedTeam& team : schedule.teams()) {
    all.push_back({&models.emplace_back(schedule.stack(team.members)), &team, team.members});
  }
  std::map<const LinearModel*, const LoopModel*> shared;
  for (int robot = 0; robot < schedule.robots(); ++robot) {
    if (schedule.team_of(robot) >= 0 || schedule.problem().robots[robot].wheeled) continue;
    const LoopModel*& model = shared[&schedule.model(robot)];
    if (model == nullptr) model = &models.emplace_back(schedule.stack(std::span(&robot, 1)));
    all.push_back({model, nullptr, {robot}});
  }
  for (Filter& filter : all) {
    for (const int robot : filter.members) {
      if (schedule.problem().robots[robot].clipped) filter.clipped_inputs += schedule.model(robot).inputs();
    }
    most_clipped_inputs = std::max(most_clipped_inputs, filter.clipped_inputs);
  }
  for (const LoopModel& model : models) {
    most_states = std::max(most_states, model.states);
    widest_block = std::max(widest_block, model.widest_block);
  }
}

Rollout::Rollout(const Schedule& schedule, const Filters& filters, Batch& batch, Demand* demand)
    : schedule_(schedule),
      filters_(filters),
      batch_(batch),
      demand_(demand),
      scratch_(filters.most_states, filters.widest_block, batch.width()),
      saturation_(schedule, batch),
      available_(1, batch.width()),
      traffic_errors_(3 * static_cast<int>(schedule.problem().traffic.size()), batch.width()),
      clipping_(filters.most_clipped_inputs, batch.width()),
      clouds_(schedule.nominal().size(), Cloud{Vec3::Zero(), {}, schedule.problem().workspace.dim}) {
  loops_.reserve(filters.all.size());
  for (const Filters::Filter& filter : filters.all) {
    const bool loses = filter.team != nullptr || !schedule.fixes(filter.members.front()).empty();
    locate(filter, loops_.emplace_back(*filter.model, loses, batch, scratch_));
  }
  draw_traffic();
}

void Rollout::advance() {
  ++step_;
  for (std::size_t i = 0; i < loops_.size(); ++i) {
    const Filters::Filter& filter = filters_.all[i];
    for (int member = 0; demand_ != nullptr && member < std::ssize(filter.members); ++member) {
      saturation_.note(filter.members[member], step_ - 1, loops_[i], member, *demand_);
    }
    if (loops_[i].scalar() && filter.clipped_inputs == 0 &&
        !schedule_.problem().robots[filter.members[0]].sensing) {
      loops_[i].move_and_read();
      locate(filter, loops_[i]);
    } else {
      move(filter, loops_[i]);
      locate(filter, loops_[i]);
      measure(filter, loops_[i]);
    }
  }
  draw_traffic();
}

void Rollout::move(const Filters::Filter& filter, ClosedLoop& loop) {
  const auto for_each_clipped = [&](const auto& visit) {
    for (int member = 0, first = 0; first < filter.clipped_inputs; ++member) {
      const int robot = filter.members[member];
      if (!schedule_.problem().robots[robot].clipped) continue;
      visit(robot, member, first);
      first += schedule_.model(robot).inputs();
    }
  };
  for_each_clipped([&](int robot, int member, int first) {
    saturation_.clip(robot, step_ - 1, loop, member, clipping_, first);
  });
  loop.move();
  for_each_clipped([&](int robot, int member, int first) {
    loop.add_to_inputs(member, schedule_.model(robot).B, clipping_, first);
  });
}

void Rollout::locate(const Filters::Filter& filter, ClosedLoop& loop) {
  for (int member = 0; member < std::ssize(filter.members); ++member) {
    Cloud& cloud = clouds_[filter.members[member]];
    cloud.center = schedule_.nominal()[filter.members[member]].at(step_);
    for (int axis = 0; axis < cloud.dim; ++axis) cloud.errors[axis] = loop.error(member, axis);
  }
}

void Rollout::measure(const Filters::Filter& filter, ClosedLoop& loop) {
  const Problem& problem = schedule_.problem();
  double* const available = available_[0];
  for (int member = 0; member < std::ssize(filter.members); ++member) {
    const int robot = filter.members[member];
    const auto& regions = problem.robots[robot].sensing;
    if (!regions) {
      loop.read_sensor(member, nullptr);
    } else if (schedule_.has_fix(robot, step_)) {
      batch_.sum_into(available);
      for (const Shape& region : *regions) batch_.count_inside(clouds_[robot], region, available);
      loop.read_sensor(member, counted(available));
    }
  }
  if (filter.team == nullptr) return;
  for (const auto& [a, b] : filter.team->links_at(step_)) {
    batch_.sum_into(available);
    batch_.count_near(clouds_[filter.members[a]], clouds_[filter.members[b]], problem.cooperation->range,
                      available, available);
    loop.read_link(a, b, counted(available));
  }
}

const double* Rollout::counted(const double* available) {
  counts_.planned += batch_.runs();
  counts_.obtained += batch_.count(available);
  return available;
}

// Only the spread of traffic at each step is known, so its steps are drawn independently.
void Rollout::draw_traffic() {
  const std::vector<Traffic>& traffic = schedule_.problem().traffic;
  for (int other = 0; other < std::ssize(traffic); ++other) {
    const std::vector<Spread>& spreads = traffic[other].spreads;
    const Spread& spread = spreads[std::min<std::size_t>(step_, spreads.size() - 1)];
    Mat3 root = spread.cov.diagonal().cwiseSqrt().asDiagonal();
    if (!spread.diagonal) root = IndependentNoise(spread.cov).root();
    Cloud& cloud = clouds_[schedule_.robots() + other];
    cloud.center = schedule_.nominal()[schedule_.robots() + other].at(step_);
    RunRows& noise = batch_.normals(cloud.dim);
    for (int axis = 0; axis < cloud.dim; ++axis) {
      for (int j = 0; j < cloud.dim; ++j) batch_.add(noise[j], root(axis, j));
      batch_.sum_into(traffic_errors_[3 * other + axis]);
      cloud.errors[axis] = traffic_errors_[3 * other + axis];
    }
  }
}

}  // namespace ccmrmp

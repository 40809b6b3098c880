#include "ccmrmp/risk/forecast.hpp"

#include <map>
#include <tuple>

#include "ccmrmp/belief/recursion.hpp"
#include "ccmrmp/belief/team_filter.hpp"
#include "ccmrmp/belief/validate.hpp"
#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/region_risk.hpp"

namespace ccmrmp {
namespace {

constexpr int kStepsPerPoll = 256;

/// The table of a robot without links. It ends early if it settles or overflows.
std::vector<Spread> tabulate(const Schedule& schedule, int robot, const Deadline& deadline) {
  const Recursion recursion(schedule.model(robot));
  const int last_fix = schedule.fixes(robot).empty() ? 0 : schedule.fixes(robot).back();
  std::vector<double> before(recursion.size()), after(recursion.size());
  recursion.start(before.data());
  std::vector<Spread> table = {recursion.spread(before.data())};
  for (int step = 1; step <= schedule.steps() && bounded(table.back().cov); ++step) {
    if (step % kStepsPerPoll == 0 && deadline.interrupted()) break;
    recursion.advance(before.data(), schedule.has_fix(robot, step), after.data());
    if (step > last_fix && recursion.unchanged(before.data(), after.data())) break;
    table.push_back(recursion.spread(after.data()));
    before.swap(after);
  }
  return table;
}

/// The joint filter of one linked team, step by step.
class TeamForecast {
 public:
  TeamForecast(const Schedule& schedule, const LinkedTeam& team, const FarField& far, Forecast& forecast)
      : schedule_(schedule),
        team_(team),
        far_(far),
        forecast_(forecast),
        filter_(schedule.stack(team.members)),
        joint_(filter_.size()) {}

  void run(const Deadline& deadline) {
    std::vector<std::uint8_t> fixes(team_.members.size());
    for (const int robot : team_.members) forecast_.charges[robot].resize(schedule_.steps() + 1);
    filter_.start(joint_.data());
    record();
    for (int step = 1; step <= schedule_.steps() && !deadline.interrupted(); ++step) {
      for (int m = 0; m < size(); ++m) fixes[m] = schedule_.has_fix(team_.members[m], step) ? 1 : 0;
      filter_.advance(joint_.data(), fixes, team_.links_at(step), joint_.data());
      if (!record()) return;
      charge_links(step);
      charge_contacts(step);
    }
  }

 private:
  [[nodiscard]] int size() const { return static_cast<int>(team_.members.size()); }
  [[nodiscard]] const Course& course(int member) const { return schedule_.courses()[team_.members[member]]; }
  std::vector<Spread>& table(int member) {
    return forecast_.tables[forecast_.table_of[team_.members[member]]];
  }

  bool record() {
    bool finite = true;
    for (int m = 0; m < size(); ++m)
      finite &= bounded(table(m).emplace_back(filter_.spread(joint_.data(), m)).cov);
    return finite;
  }

  void charge(int a, int b, int step, double risk) {
    forecast_.charges[team_.members[a]][step] += risk;
    forecast_.charges[team_.members[b]][step] += risk;
  }

  void charge_links(int step) {
    for (const auto& [a, b] : team_.links_at(step)) {
      const double in_range =
          ball_lower(course(a).at(step) - course(b).at(step), filter_.offset_spread(joint_.data(), a, b),
                     schedule_.problem().cooperation->range, course(a).dim);
      charge(a, b, step, 1 - in_range);
    }
  }

  void charge_contacts(int step) {
    for (int a = 0; a < size(); ++a) {
      for (int b = a + 1; b < size(); ++b) {
        const Vec3 offset = course(a).at(step) - course(b).at(step);
        const double contact = course(a).radius + course(b).radius;
        const double widest =
            table(a).back().deviation + table(b).back().deviation;  // whatever the correlation
        if (offset.norm() > contact + far_.deviations * widest) continue;
        charge(a, b, step,
               ball_upper(offset, filter_.offset_spread(joint_.data(), a, b), contact, course(a).dim));
      }
    }
  }

  const Schedule& schedule_;
  const LinkedTeam& team_;
  const FarField& far_;
  Forecast& forecast_;
  TeamFilter filter_;
  std::vector<double> joint_;
};

/// Gives each robot a table, and returns for each table the first robot that uses it.
std::vector<int> share_tables(const Schedule& schedule, std::vector<int>& table_of) {
  std::map<std::pair<const LinearModel*, bool>, int> shared;
  std::vector<int> owners;
  for (int robot = 0; robot < schedule.robots(); ++robot) {
    int table = static_cast<int>(owners.size());
    if (schedule.team_of(robot) < 0 && schedule.fixes(robot).empty()) {
      table = shared.try_emplace({&schedule.model(robot), schedule.has_fix(robot, 1)}, table).first->second;
    }
    if (table == std::ssize(owners)) owners.push_back(robot);
    table_of.push_back(table);
  }
  return owners;
}

void charge_fixes(const Schedule& schedule, int robot, Forecast& forecast) {
  const Course& course = schedule.courses()[robot];
  std::vector<double>& charges = forecast.charges[robot];
  for (const int step : schedule.fixes(robot)) {
    if (step >= std::ssize(charges)) charges.resize(step + 1);
    charges[step] += outside_upper(*schedule.problem().robots[robot].sensing, course.at(step),
                                   forecast.spread(robot, step), course.dim);
  }
}

}  // namespace

Forecast::Forecast(const Schedule& schedule, const FarField& far, ThreadPool& pool, const Deadline& deadline)
    : charges(schedule.courses().size()) {
  const std::vector<int> owners = share_tables(schedule, table_of);
  tables.resize(owners.size());
  const auto fill = [&](int table, int /*worker*/) {
    const int robot = owners[table], team = schedule.team_of(robot);
    if (team < 0) {
      tables[table] = tabulate(schedule, robot, deadline);
    } else if (schedule.teams()[team].members.front() == robot) {
      TeamForecast(schedule, schedule.teams()[team], far, *this).run(deadline);
    }
  };
  constexpr std::size_t kStepsWorthThreads = 20'000;
  ThreadPool alone;
  ThreadPool& workers = owners.size() * schedule.steps() < kStepsWorthThreads ? alone : pool;
  workers.run(static_cast<int>(owners.size()), deadline, fill);

  for (const int table : table_of) spreads.emplace_back(tables[table]);
  for (const Traffic& other : schedule.problem().traffic) spreads.emplace_back(other.spreads);
  for (const int robot : owners) {
    if (lost_robot < 0 && !bounded(spreads[robot].back().cov)) lost_robot = robot;
  }
  for (int robot = 0; robot < schedule.robots() && lost_robot < 0; ++robot) {
    if (!schedule.fixes(robot).empty() && !deadline.interrupted()) charge_fixes(schedule, robot, *this);
  }
}

}  // namespace ccmrmp

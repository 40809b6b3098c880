#include "ccmrmp/certificate/forecast.hpp"

#include <algorithm>
#include <map>
#include <numeric>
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
void tabulate(const Schedule& schedule, int robot, const Deadline& deadline, std::vector<Spread>& table,
              std::vector<Mat3>& lags) {
  const Recursion recursion(schedule.model(robot));
  const int last_fix = schedule.fixes(robot).empty() ? 0 : schedule.fixes(robot).back();
  std::vector<double> before(recursion.size()), after(recursion.size());
  recursion.start(before.data());
  table = {recursion.spread(before.data())};
  for (int step = 1; step <= schedule.steps() && bounded(table.back().cov); ++step) {
    if (step % kStepsPerPoll == 0 && deadline.interrupted()) break;
    recursion.advance(before.data(), schedule.has_fix(robot, step), after.data());
    table.push_back(recursion.spread(after.data()));
    lags.push_back(recursion.lag(before.data()));
    if (step > last_fix && recursion.unchanged(before.data(), after.data())) break;
    before.swap(after);
  }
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
        joint_(filter_.size()),
        before_(filter_.size()) {}

  /// Returns the chance of missing a link at each step.
  std::vector<double> run(const Deadline& deadline) {
    std::vector<double> missed(schedule_.steps() + 1);
    std::vector<std::uint8_t> fixes(team_.members.size());
    for (const int robot : team_.members) forecast_.charges[robot].resize(schedule_.steps() + 1);
    filter_.start(joint_.data());
    record();
    for (int step = 1; step <= schedule_.steps() && !deadline.interrupted(); ++step) {
      for (int m = 0; m < size(); ++m) fixes[m] = schedule_.has_fix(team_.members[m], step) ? 1 : 0;
      joint_.swap(before_);
      filter_.advance(before_.data(), fixes, team_.links_at(step), joint_.data());
      if (!record()) break;
      for (int m = 0; m < size(); ++m) {
        forecast_.lags[forecast_.table_of[team_.members[m]]].push_back(filter_.lag(before_.data(), m));
      }
      missed[step] = out_of_range(step);
      for (int a = 0; a < size(); ++a) {
        for (int b = a + 1; b < size(); ++b) charge_contact(a, b, step);
      }
    }
    return missed;
  }

 private:
  [[nodiscard]] int size() const { return static_cast<int>(team_.members.size()); }
  [[nodiscard]] const NominalPositions& nominal(int member) const {
    return schedule_.nominal()[team_.members[member]];
  }
  std::vector<Spread>& table(int member) {
    return forecast_.tables[forecast_.table_of[team_.members[member]]];
  }

  bool record() {
    bool finite = true;
    for (int m = 0; m < size(); ++m)
      finite &= bounded(table(m).emplace_back(filter_.spread(joint_.data(), m)).cov);
    return finite;
  }

  [[nodiscard]] double out_of_range(int step) const {
    double chance = 0;
    for (const auto& [a, b] : team_.links_at(step)) {
      chance += 1 - ball_lower(nominal(a).at(step) - nominal(b).at(step),
                               filter_.offset_spread(joint_.data(), a, b),
                               schedule_.problem().cooperation->range, nominal(a).dim);
    }
    return chance;
  }

  void charge_contact(int a, int b, int step) {
    const Vec3 from = nominal(a).at(step - 1) - nominal(b).at(step - 1),
               to = nominal(a).at(step) - nominal(b).at(step);
    const double contact = nominal(a).radius + nominal(b).radius;
    const auto widest = [&](int at) {
      return table(a)[at].deviation + table(b)[at].deviation;
    };  // at any correlation
    if (nearest_on_segment(from, to).norm() >
        contact + far_.deviations * std::max(widest(step - 1), widest(step)))
      return;
    const Spread before = filter_.offset_spread(before_.data(), a, b),
                 after = filter_.offset_spread(joint_.data(), a, b);
    const double at_step = ball_upper(to, after, contact, nominal(a).dim);
    const double first =
        first_contact_upper(from, to, {before.cov, after.cov, filter_.offset_lag(before_.data(), a, b)},
                            contact) +
        (step == 1 ? start_contact_upper(from, before.cov, contact) : 0);
    for (const int robot : {team_.members[a], team_.members[b]}) {
      forecast_.charges[robot][step] += at_step;
      forecast_.mission_charges[robot] += first;
    }
  }

  const Schedule& schedule_;
  const LinkedTeam& team_;
  const FarField& far_;
  Forecast& forecast_;
  TeamFilter filter_;
  std::vector<double> joint_, before_;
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

/// `by_team` is the chance of missing a link, by linked team and step.
void sum_missed(const Schedule& schedule, const std::vector<std::vector<double>>& by_team,
                const Deadline& deadline, Forecast& forecast) {
  std::vector<double>& by_step = forecast.missed_by_step;
  std::vector<double> team_totals;
  for (const std::vector<double>& links : by_team) {
    team_totals.push_back(std::accumulate(links.begin(), links.end(), 0.0));
    std::ranges::transform(links, by_step, by_step.begin(), std::plus{});
  }
  for (int robot = 0; robot < schedule.robots(); ++robot) {
    if (schedule.fixes(robot).empty() || deadline.interrupted()) continue;
    const NominalPositions& nominal = schedule.nominal()[robot];
    const int team = schedule.team_of(robot);
    for (const int step : schedule.fixes(robot)) {
      const double outside = outside_upper(*schedule.problem().robots[robot].sensing, nominal.at(step),
                                           forecast.spread(robot, step), nominal.dim);
      by_step[step] += outside;
      (team < 0 ? forecast.missed_by_robot[robot] : team_totals[team]) += outside;
    }
  }
  for (int robot = 0; robot < schedule.robots(); ++robot) {
    if (schedule.team_of(robot) >= 0) forecast.missed_by_robot[robot] = team_totals[schedule.team_of(robot)];
  }
  std::partial_sum(by_step.begin(), by_step.end(), by_step.begin());
}

}  // namespace

Forecast::Forecast(const Schedule& schedule, const FarField& far, ThreadPool& pool, const Deadline& deadline)
    : charges(schedule.nominal().size()),
      mission_charges(schedule.robots()),
      missed_by_step(schedule.steps() + 1),
      missed_by_robot(schedule.robots()) {
  const std::vector<int> owners = share_tables(schedule, table_of);
  tables.resize(owners.size());
  lags.resize(owners.size());
  std::vector<std::vector<double>> missed_links(schedule.teams().size());
  const auto fill = [&](int table, int /*worker*/) {
    const int robot = owners[table], team = schedule.team_of(robot);
    if (team < 0) {
      tabulate(schedule, robot, deadline, tables[table], lags[table]);
    } else if (schedule.teams()[team].members.front() == robot) {
      missed_links[team] = TeamForecast(schedule, schedule.teams()[team], far, *this).run(deadline);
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
  if (lost_robot < 0) sum_missed(schedule, missed_links, deadline, *this);
}

}  // namespace ccmrmp

#include "ccmrmp/certificate/risk_scan.hpp"

#include <algorithm>
#include <memory>

namespace ccmrmp {
namespace {

/// Steps in a row that one thread takes, and what it finds.
struct Stretch {
  int first, end;
  std::vector<int> moving;
  std::vector<RobotRisk> robots;
  std::vector<Contact> contacts;
};

/// Stretches of about equal work. A small plan gets one, and so starts no thread.
std::vector<Stretch> divide(const Scene& scene) {
  constexpr double kStretches = 48, kLeastWork = 600;
  const int bodies = static_cast<int>(scene.schedule.nominal().size()), steps = scene.schedule.steps();
  double work = 0;
  for (const NominalPositions& nominal : scene.schedule.nominal()) work += nominal.arrival;
  std::vector<Stretch> stretches;
  for (int first = 1; first <= steps; first = stretches.back().end) {
    std::vector<int> moving;
    for (int body = 0; body < bodies; ++body) {
      if (!scene.parking.parked(body, first)) moving.push_back(body);
    }
    const double share = std::max(work / kStretches, kLeastWork) / static_cast<double>(moving.size() + 1);
    // However many bodies never park, the stretches stay few.
    const int length = static_cast<int>(std::clamp<double>(share, steps / (4 * kStretches), steps));
    const int end = first + (length / RiskWindow::kSteps + 1) * RiskWindow::kSteps;
    stretches.push_back({first, std::min(end, steps + 1), std::move(moving), {}, {}});
  }
  return stretches;
}

void walk(const Scene& scene, Stretch& stretch, RiskWindow& window, std::vector<double>& worst_by_step,
          const Deadline& deadline) {
  const int robots = scene.schedule.robots();
  const auto constant = scene.parking.constant_risks(stretch.first);
  const std::vector<double>& missed = scene.forecast.missed_by_step;
  const int worst_step = static_cast<int>(
      std::lower_bound(missed.begin() + stretch.first, missed.end(), missed[stretch.end - 1]) -
      missed.begin());
  double worst_constant = 0;
  stretch.robots.reserve(robots);
  for (int robot = 0; robot < robots; ++robot) {
    const auto [at_step, first_contact] = constant[robot];
    stretch.robots.push_back(
        {at_step + missed[stretch.end - 1], first_contact * (stretch.end - stretch.first), worst_step});
    worst_constant = std::max(worst_constant, at_step);
  }
  for (int step = stretch.first; step < stretch.end; ++step)
    worst_by_step[step] = worst_constant + missed[step];
  for (int first = stretch.first; first < stretch.end && !deadline.interrupted();
       first += RiskWindow::kSteps) {
    const int count = std::min(RiskWindow::kSteps, stretch.end - first);
    for (const auto& row : window.assess(first, count, stretch.moving, stretch.first, stretch.contacts)) {
      if (row.body >= robots) continue;
      RobotRisk robot = stretch.robots[row.body];
      for (int i = 0; i < count; ++i) {
        const double risk = constant[row.body].at_step + row.risk[i] + missed[first + i];
        robot.raise(risk, first + i);
        worst_by_step[first + i] = std::max(worst_by_step[first + i], risk);
      }
      robot.first_contact += row.first_contact;
      if (row.wants_first_contact &&
          row.first_contact > 0) {  // only an early exit reads the sum, so a lost update is harmless
        std::atomic<double>& so_far = scene.mission_so_far[row.body];
        so_far.store(so_far.load(std::memory_order_relaxed) + row.first_contact, std::memory_order_relaxed);
      }
      stretch.robots[row.body] = robot;
    }
  }
}

}  // namespace

RiskScan scan_risks(const Scene& scene, ThreadPool& pool, const Deadline& deadline) {
  RiskScan scan{
      std::vector<RobotRisk>(scene.schedule.robots()), std::vector<double>(scene.schedule.steps() + 1), {}};
  std::vector<Stretch> stretches = divide(scene);
  std::vector<std::unique_ptr<RiskWindow>> windows(pool.size());
  pool.run(static_cast<int>(stretches.size()), deadline, [&](int index, int worker) {
    if (!windows[worker]) windows[worker] = std::make_unique<RiskWindow>(scene);
    walk(scene, stretches[index], *windows[worker], scan.worst_by_step, deadline);
  });
  for (const Stretch& stretch : stretches) {
    for (std::size_t robot = 0; robot < scan.robots.size(); ++robot) {
      scan.robots[robot].first_contact += stretch.robots[robot].first_contact;
      scan.robots[robot].raise(stretch.robots[robot].most, stretch.robots[robot].worst_step);
    }
    scan.contacts.insert(scan.contacts.end(), stretch.contacts.begin(), stretch.contacts.end());
  }
  std::ranges::stable_sort(scan.contacts, {}, &Contact::step);
  return scan;
}

}  // namespace ccmrmp

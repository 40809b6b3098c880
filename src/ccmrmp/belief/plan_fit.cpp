#include "ccmrmp/belief/plan_fit.hpp"

#include <algorithm>
#include <cmath>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/validate.hpp"

namespace ccmrmp {
namespace {

template <class Matrix>
bool finite(const Matrix& matrix) {
  return matrix.cwiseAbs().sum() <= kLargest;  // false for NaN
}

std::string link_misfit(const Link& link, int robots, int steps) {
  if (link.step < 1 || link.step > steps) return message("its step must be 1 to ", steps);
  const auto [low, high] = std::minmax(link.first, link.second);
  if (low < 0 || high >= robots || low == high) {
    return message("it must join two different robots, numbered 0 to ", robots - 1);
  }
  return {};
}

}  // namespace

int traffic_horizon(const Problem& problem) {
  std::size_t entries = 1;
  for (const Traffic& other : problem.traffic)
    entries = std::max({entries, other.positions.size(), other.spreads.size()});
  return static_cast<int>(entries) - 1;
}

int last_step(const Problem& problem, const Plan& plan) {
  std::ptrdiff_t last = traffic_horizon(problem);
  for (const Trajectory& path : plan.robots) last = std::max(last, path.controls.rows());
  return static_cast<int>(std::min<std::ptrdiff_t>(last, kMaxSteps));
}

std::string misfit(const Robot& robot, const Trajectory& path, int steps) {
  const LinearModel& model = *robot.model;
  const Eigen::Index length = path.controls.rows();
  if (path.states.rows() != length + 1) {
    return message("has ", path.states.rows(), " states and ", length,
                   " controls, but needs one more state than controls");
  }
  if (length > kMaxSteps) return message("has ", length, " steps, but the limit is ", kMaxSteps);
  if (path.states.cols() != model.states() || (length > 0 && path.controls.cols() != model.inputs())) {
    return message("has states of ", path.states.cols(), " and controls of ", path.controls.cols(),
                   " numbers, but its model has ", model.states(), " and ", model.inputs());
  }
  if (path.gain.rows() != model.inputs() || path.gain.cols() != model.states()) {
    return message("has a ", path.gain.rows(), " × ", path.gain.cols(), " gain, but its model needs ",
                   model.inputs(), " × ", model.states());
  }
  if (robot.kind == ModelKind::unicycle && std::ssize(path.headings) != length + 1) {
    return message("has ", path.headings.size(), " headings, but a unicycle needs one for each of its ",
                   length + 1, " states");
  }
  if (!finite(path.states) || !finite(path.controls) || !finite(path.gain) ||
      !finite(Eigen::Map<const Eigen::VectorXd>(path.headings.data(), std::ssize(path.headings)))) {
    return "has a state, control, heading or gain that is not finite";
  }
  if (path.gain != model.gain) {
    const double radius = spectral_radius(model.A, model.B, path.gain);
    if (!(radius < kStable)) {
      return message("has a gain that does not stabilise it: the spectral radius is ", radius);
    }
  }
  for (const int step : path.fixes) {
    if (step < 1 || step > steps) return message("lists a fix at step ", step, ", outside 1 to ", steps);
  }
  return {};
}

std::vector<std::string> misfits(const Problem& problem, const Plan& plan) {
  const int robots = static_cast<int>(problem.robots.size());
  if (std::ssize(plan.robots) != robots) {
    return {message("the plan has ", plan.robots.size(), " robots, but the problem has ", robots)};
  }
  if (!plan.links.empty() && !problem.cooperation) return {"the plan has links, but the problem allows none"};
  const int steps = last_step(problem, plan);
  std::vector<std::string> found;
  for (int i = 0; i < robots; ++i) {
    const std::string fault = misfit(problem.robots[i], plan.robots[i], steps);
    if (!fault.empty()) found.push_back(message("robot '", problem.robots[i].name, "' ", fault));
  }
  for (const Link& link : plan.links) {
    const std::string fault = link_misfit(link, robots, steps);
    if (fault.empty()) continue;
    found.push_back(message("the link [", link.step, ", ", link.first, ", ", link.second, "]: ", fault));
    break;
  }
  return found;
}

}  // namespace ccmrmp

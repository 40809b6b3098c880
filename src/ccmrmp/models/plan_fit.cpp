#include "ccmrmp/models/plan_fit.hpp"

#include <algorithm>
#include <cmath>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/horizon.hpp"
#include "ccmrmp/belief/validate.hpp"
#include "ccmrmp/models/robot_model.hpp"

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

std::string misfit(const Robot& robot, const Trajectory& path, int steps) {
  const Eigen::Index length = path.controls.rows();
  if (path.states.rows() != length + 1) {
    return message("has ", path.states.rows(), " states and ", length,
                   " controls, but needs one more state than controls");
  }
  if (length > kMaxSteps) return message("has ", length, " steps, but the limit is ", kMaxSteps);
  if (!finite(path.states) || !finite(path.controls) || !finite(path.gain) ||
      !finite(Eigen::Map<const Eigen::VectorXd>(path.headings.data(), std::ssize(path.headings)))) {
    return "has a state, control, heading or gain that is not finite";
  }
  if (std::string fault = model_of(robot).misfit(robot, path); !fault.empty()) return fault;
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

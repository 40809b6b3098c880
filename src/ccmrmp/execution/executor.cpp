#include "ccmrmp/execution/executor.hpp"

#include <cmath>
#include <limits>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/validate.hpp"
#include "ccmrmp/models/plan_fit.hpp"
#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {

Executor::Executor(const Robot& robot, Trajectory path, double dt, double most_turn_rate)
    : name_(robot.name) {
  if (const std::string fault = misfit(robot, path, kMaxSteps); !fault.empty()) {
    throw InvalidInput(message("robot '", name_, "' ", fault));
  }
  if (!(most_turn_rate > 0)) throw InvalidInput("the executor's turn rate limit must be positive");
  controller_ = model_of(robot).controller(robot, std::move(path), dt, most_turn_rate);
}

void Executor::advance(const std::optional<Eigen::VectorXd>& measurement, std::optional<double> heading) {
  if (measurement && measurement->size() != controller_->readings()) {
    throw InvalidInput(message("the measurement has ", measurement->size(), " numbers, but robot '", name_,
                               "' measures ", controller_->readings()));
  }
  if ((measurement && !bounded(*measurement)) || !std::isfinite(heading.value_or(0))) {
    throw InvalidInput("the measurement and the heading must be finite");
  }
  const int next = step_ < std::numeric_limits<int>::max() ? step_ + 1 : step_;
  controller_->advance(next, measurement, heading);
  step_ = next;
}

}  // namespace ccmrmp

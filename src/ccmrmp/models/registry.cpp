#include <array>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/models/robot_model.hpp"

// One line for each model, whose file defines `const RobotModel& NAME_model()`. A model's place in this list
// is its ModelKind, so add new ones at the end.
#define CCMRMP_MODELS(MODEL) \
  MODEL(single_integrator)   \
  MODEL(double_integrator)   \
  MODEL(unicycle)            \
  MODEL(linear)              \
  MODEL(differential_drive)  \
  MODEL(car)

namespace ccmrmp {

#define CCMRMP_DECLARE(name) const RobotModel& name##_model();
CCMRMP_MODELS(CCMRMP_DECLARE)

namespace {

struct Registration {
  std::string_view name;
  const RobotModel& (*model)();
};

#define CCMRMP_REGISTER(name) Registration{#name, &name##_model},
constexpr std::array kRegistry = {CCMRMP_MODELS(CCMRMP_REGISTER)};
static_assert(kRegistry[static_cast<int>(ModelKind::car)].name == "car");

}  // namespace

const RobotModel& model_of(ModelKind kind) {
  const auto place = static_cast<std::size_t>(kind);
  if (place >= kRegistry.size()) throw InvalidInput(message("there is no model of kind ", place));
  return kRegistry[place].model();
}

std::string_view model_name(const Robot& robot) {
  return kRegistry.at(static_cast<std::size_t>(robot.kind)).name;
}

ModelKind model_named(std::string_view name) {
  for (std::size_t place = 0; place < kRegistry.size(); ++place) {
    if (kRegistry[place].name == name) return static_cast<ModelKind>(place);
  }
  throw InvalidInput(message("the model '", name, "' is unknown"));
}

}  // namespace ccmrmp

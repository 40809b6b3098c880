#include <pybind11/stl.h>

#include <memory>
#include <optional>
#include <span>
#include <tuple>

#include "arrays.hpp"
#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/recursion.hpp"
#include "ccmrmp/belief/validate.hpp"
#include "ccmrmp/models/feedback_reserve.hpp"
#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp::bindings {
namespace {

std::shared_ptr<LinearModel> make_model(int dim, const Floats& A, const Floats& B, const Floats& C,
                                        const Floats& Q, const Floats& R, const Floats& start_cov,
                                        const std::optional<Floats>& gain) {
  LinearModel model{.dim = dim,
                    .A = to_matrix("A", A),
                    .B = to_matrix("B", B),
                    .C = to_matrix("C", C),
                    .Q = to_matrix("Q", Q),
                    .R = to_matrix("R", R),
                    .start_cov = to_matrix("start_cov", start_cov),
                    .gain = {},
                    .gain_is_given = gain.has_value()};
  model.gain = gain ? Eigen::MatrixXd(to_matrix("gain", *gain)) : default_gain(model.A, model.B);
  validate(model);
  return std::make_shared<LinearModel>(std::move(model));
}

/// The position covariance after each step, which has a fix or not.
Floats spreads(const LinearModel& model, const Array<bool>& fixes) {
  const Recursion recursion(model);
  std::vector<double> covariance(recursion.size());
  recursion.start(covariance.data());
  Floats result({fixes.size(), py::ssize_t{model.dim}, py::ssize_t{model.dim}});
  double* to = result.mutable_data();
  for (const bool fix : std::span(fixes.data(), fixes.size())) {
    recursion.advance(covariance.data(), fix, covariance.data());
    to = write_covariance(recursion.spread(covariance.data()).cov, model.dim, to);
  }
  return result;
}

py::tuple dynamics(const std::string& kind, int dim, double dt) {
  const std::optional<LinearModel> model = model_of(model_named(kind)).matrices(dim, dt);
  if (!model) throw InvalidInput(message("the model '", kind, "' has no matrices of its own"));
  return py::make_tuple(from_matrix(model->A), from_matrix(model->B));
}

Robot make_robot(std::string name, const std::string& kind, const std::shared_ptr<LinearModel>& model,
                 double radius, const Floats& start, double heading, const Floats& goal, double goal_radius,
                 double max_speed, double max_accel, double max_turn_rate,
                 const std::optional<Floats>& max_control, std::optional<std::vector<Shape>> sensing,
                 bool clipped) {
  Eigen::VectorXd state = to_vector("start", start);
  if (model && state.size() == model->dim) {
    state.conservativeResizeLike(Eigen::VectorXd::Zero(model->states()));
  }
  return {.name = std::move(name),
          .kind = model_named(kind),
          .model = model,
          .radius = radius,
          .start = state,
          .heading = heading,
          .goal = to_point("goal", goal),
          .goal_radius = goal_radius,
          .max_speed = max_speed,
          .max_accel = max_accel,
          .max_turn_rate = max_turn_rate,
          .max_control = max_control ? to_vector("max_control", *max_control) : Eigen::VectorXd(),
          .sensing = std::move(sensing),
          .clipped = clipped};
}

/// Of the keys of the two wheeled models, it reads those of its own.
Robot wheeled_robot(const py::kwargs& keys) {
  const auto number = [&](const char* key) { return keys[key].cast<double>(); };
  Wheeled wheeled;
  if (keys["body"].is_none()) {
    wheeled.radius = number("radius");
  } else {
    for (const Vec3& corner : to_points("body", keys["body"].cast<Floats>()))
      wheeled.body.push_back({corner.x(), corner.y()});
  }
  for (const auto& [key, field] : {std::pair{"max_speed", &Wheeled::max_speed},
                                   {"max_reverse", &Wheeled::max_reverse},
                                   {"max_accel", &Wheeled::max_accel},
                                   {"slip", &Wheeled::slip},
                                   {"start_std", &Wheeled::start_std},
                                   {"sensor_std", &Wheeled::sensor_std},
                                   {"heading_std", &Wheeled::heading_std}}) {
    wheeled.*field = number(key);
  }
  if (std::isfinite(number("wheelbase"))) {
    wheeled.wheelbase = number("wheelbase");
    wheeled.max_steer = number("max_steer");
    wheeled.max_steer_rate = number("max_steer_rate");
    wheeled.steer_std = number("steer_std");
  } else {
    wheeled.track = number("track");
    wheeled.max_turn_rate = number("max_turn_rate");
    wheeled.max_turn_accel = number("max_turn_accel");
  }
  Robot robot;
  robot.name = keys["name"].cast<std::string>();
  robot.kind = model_named(keys["kind"].cast<std::string>());
  robot.radius = wheeled.reach();
  robot.heading = number("heading");
  const Vec3 start = to_point("start", keys["start"].cast<Floats>());
  robot.start = Vec3(start.x(), start.y(), robot.heading);
  robot.goal = to_point("goal", keys["goal"].cast<Floats>());
  robot.goal_radius = number("goal_radius");
  robot.goal_heading = keys["goal_heading"].cast<std::optional<double>>();
  robot.heading_tolerance = number("heading_tolerance");
  robot.max_speed = wheeled.max_speed;
  robot.clipped = true;
  robot.wheeled = std::move(wheeled);
  return robot;
}

Traffic make_traffic(std::string name, double radius, const Floats& positions, const Floats& covariances) {
  Traffic traffic{std::move(name), radius, to_points("positions", positions), {}};
  const int dim = coordinates("covariances", covariances, 3);
  if (covariances.shape(1) != dim) throw InvalidInput("covariances must be square");
  Mat3 covariance = Mat3::Zero();
  for (py::ssize_t step = 0; step < covariances.shape(0); ++step) {
    covariance.topLeftCorner(dim, dim) = Eigen::Map<const Rows>(covariances.data(step), dim, dim);
    traffic.spreads.emplace_back(covariance, dim);
  }
  return traffic;
}

std::shared_ptr<Problem> validated_problem(double dt, double p_safe, std::optional<double> p_mission,
                                           const Workspace& workspace, std::vector<Robot> robots,
                                           std::vector<Traffic> traffic,
                                           std::optional<std::pair<double, double>> cooperation) {
  auto problem = std::make_shared<Problem>(
      Problem{dt, p_safe, p_mission, workspace, std::move(robots), std::move(traffic), std::nullopt});
  if (cooperation) problem->cooperation = Cooperation{cooperation->first, cooperation->second};
  const py::gil_scoped_release released;
  validate(*problem);
  return problem;
}

using TrajectoryArrays = std::tuple<Floats, Floats, Floats, Floats, Array<int>>;

Plan make_plan(const std::vector<TrajectoryArrays>& robots, const Array<int>& links) {
  Plan plan;
  for (const auto& [states, controls, gain, headings, fixes] : robots) {
    plan.robots.push_back({.states = to_matrix("states", states),
                           .controls = to_matrix("controls", controls),
                           .gain = to_matrix("gain", gain),
                           .headings = {headings.data(), headings.data() + headings.size()},
                           .fixes = {fixes.data(), fixes.data() + fixes.size()}});
  }
  require_axes("links", links, 2);
  if (links.shape(1) != 3) throw InvalidInput("each link must be a step and two robots");
  for (py::ssize_t i = 0; i < links.shape(0); ++i) {
    plan.links.push_back({links.at(i, 0), links.at(i, 1), links.at(i, 2)});
  }
  return plan;
}

/// For each robot (states, controls, gain, headings or None, fixes or None). The first two view the plan.
py::list trajectories(const py::object& owner, const Problem& problem) {
  const auto view = [&](const Rows& rows) { return Floats({rows.rows(), rows.cols()}, rows.data(), owner); };
  const Plan& plan = owner.cast<const Plan&>();
  py::list result;
  for (std::size_t i = 0; i < plan.robots.size(); ++i) {
    const Trajectory& robot = plan.robots[i];
    const py::object none = py::none();
    const std::vector<std::int64_t> fixes(robot.fixes.begin(), robot.fixes.end());
    result.append(py::make_tuple(view(robot.states), view(robot.controls), from_matrix(robot.gain),
                                 robot.headings.empty() ? none : py::object(from_list(robot.headings)),
                                 problem.robots.at(i).sensing ? py::object(from_list(fixes)) : none));
  }
  return result;
}

Array<std::int64_t> links(const Plan& plan) {
  std::vector<std::int64_t> rows;
  for (const Link& link : plan.links) rows.insert(rows.end(), {link.step, link.first, link.second});
  return Array<std::int64_t>({std::ssize(plan.links), py::ssize_t{3}}, rows.data());
}

}  // namespace

void bind_belief(py::module_& module) {
  module.def("dynamics", &dynamics);
  py::class_<LinearModel, std::shared_ptr<LinearModel>>(module, "Model")
      .def(py::init(&make_model))
      .def("spreads", &spreads)
      .def_property_readonly("gain", [](const LinearModel& model) { return from_matrix(model.gain); });
  py::class_<Robot>(module, "Robot").def(py::init(&make_robot));
  module.def("wheeled_robot", &wheeled_robot);
  py::class_<Traffic>(module, "Traffic").def(py::init(&make_traffic));
  py::class_<Problem, std::shared_ptr<Problem>>(module, "Problem")
      .def(py::init(&validated_problem))
      .def("with_feedback_reserve", [](const Problem& problem, int level) {
        return std::make_shared<Problem>(with_feedback_reserve(problem, level));
      });
  py::class_<Plan>(module, "Plan")
      .def(py::init(&make_plan))
      .def("trajectories", &trajectories)
      .def("links", &links);
}

}  // namespace ccmrmp::bindings

#include <pybind11/stl.h>

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <tuple>

#include "arrays.hpp"
#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/recursion.hpp"
#include "ccmrmp/belief/validate.hpp"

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

ModelKind to_kind(const std::string& name) {
  static const std::map<std::string, ModelKind> kinds = {{"single_integrator", ModelKind::single_integrator},
                                                         {"double_integrator", ModelKind::double_integrator},
                                                         {"unicycle", ModelKind::unicycle},
                                                         {"linear", ModelKind::linear}};
  if (!kinds.contains(name)) throw InvalidInput(message("the model '", name, "' is unknown"));
  return kinds.at(name);
}

py::tuple dynamics(const std::string& kind, int dim, double dt) {
  const LinearModel model =
      to_kind(kind) == ModelKind::single_integrator ? single_integrator(dim, dt) : double_integrator(dim, dt);
  return py::make_tuple(from_matrix(model.A), from_matrix(model.B));
}

Robot make_robot(std::string name, const std::string& kind, const std::shared_ptr<LinearModel>& model,
                 double radius, const Floats& start, double heading, const Floats& goal, double goal_radius,
                 double max_speed, double max_accel, double max_turn_rate,
                 const std::optional<Floats>& max_control, std::optional<std::vector<Shape>> sensing) {
  Eigen::VectorXd state = to_vector("start", start);
  if (model && state.size() == model->dim) {
    state.conservativeResizeLike(Eigen::VectorXd::Zero(model->states()));
  }
  return {.name = std::move(name),
          .kind = to_kind(kind),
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
          .sensing = std::move(sensing)};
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
  py::class_<Traffic>(module, "Traffic").def(py::init(&make_traffic));
  py::class_<Problem, std::shared_ptr<Problem>>(module, "Problem").def(py::init(&validated_problem));
  py::class_<Plan>(module, "Plan")
      .def(py::init(&make_plan))
      .def("trajectories", &trajectories)
      .def("links", &links);
}

}  // namespace ccmrmp::bindings

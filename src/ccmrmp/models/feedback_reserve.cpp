#include "ccmrmp/models/feedback_reserve.hpp"

#include <cmath>
#include <map>
#include <utility>

#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/filter_model.hpp"
#include "ccmrmp/models/robot_model.hpp"

namespace ccmrmp {
namespace {

/// The values that were chosen by simulation.
struct ReserveTuning {
  double deviations = 1.3;     ///< of the feedback that are kept free on each input
  double widening = 1.25;      ///< of that reserve, for each proof that has failed
  double usual_reserve = 0.5;  ///< a gain that needs more of a limit than this share is lowered
  double most_reserve = 0.85;  ///< of a limit, so that the robot still gets somewhere
  double budget = 0.5;         ///< the share of a risk budget that the search may use
  double tightening = 0.7;     ///< of that share, for each proof that has failed
};
constexpr ReserveTuning kReserve;

/// What a step's measurement adds to the covariance of the estimate, once the filter has settled. It does not
/// depend on the gain.
Eigen::MatrixXd settled_innovation(const LinearModel& model) {
  constexpr int kSteps = 200;
  const FilterModel filter(model);
  Eigen::MatrixXd sigma = filter.start_cov, added = 0 * sigma;
  for (int step = 0; step < kSteps; ++step) {
    const Eigen::MatrixXd half = filter.A.lazyProduct(sigma);
    const Eigen::MatrixXd prior = half.lazyProduct(filter.A.transpose()) + filter.Q;
    if (!prior.allFinite()) break;
    sigma = prior;
    for (int r = 0; r < filter.readings(); ++r) {
      const Eigen::VectorXd sensor = filter.sensor.col(r), cross = sigma.lazyProduct(sensor);
      const double variance = sensor.dot(cross) + filter.reading_noise[r] +
                              kLoading * sensor.cwiseAbs2().dot(prior.diagonal()) + kLeastReadingNoise;
      sigma -= cross.lazyProduct(cross.transpose()) / variance;
    }
    const Eigen::MatrixXd before = std::exchange(added, prior - sigma);
    if (step > 0 && added.isApprox(before, 1e-4)) break;
  }
  return added;
}

/// The settled standard deviation of each input's feedback: √diag(K Λ Kᵀ), with Λ summed by doubling.
Eigen::VectorXd feedback_deviations(const LinearModel& model, const Eigen::MatrixXd& innovation) {
  Eigen::MatrixXd motion = model.A - model.B.lazyProduct(model.gain), lambda = innovation;
  for (int round = 0; round < 16; ++round) {
    const Eigen::MatrixXd half = motion.lazyProduct(lambda);
    lambda += half.lazyProduct(motion.transpose());
    motion = motion.lazyProduct(motion).eval();
  }
  const Eigen::MatrixXd half = model.gain.lazyProduct(lambda);
  return half.cwiseProduct(model.gain).rowwise().sum().cwiseMax(0).cwiseSqrt();
}

struct Reserve {
  std::shared_ptr<const LinearModel> model;
  Eigen::VectorXd shares;  ///< of each limit, for the plan
};

Reserve choose_reserve(const Robot& robot, int level) {
  const Eigen::VectorXd limits = model_of(robot).input_limits(robot);
  const Eigen::MatrixXd innovation = settled_innovation(*robot.model);
  const double deviations = kReserve.deviations * std::pow(kReserve.widening, level);
  LinearModel model = *robot.model;
  const auto needed = [&] {
    return Eigen::VectorXd(deviations * feedback_deviations(model, innovation).cwiseQuotient(limits));
  };
  // Dearer inputs lower the gain, for as long as that lowers the feedback: an unstable robot needs some.
  const int n = model.states(), m = model.inputs();
  Eigen::VectorXd reserve = needed();
  for (int round = 1; round <= 16 && !model.gain_is_given && reserve.maxCoeff() > kReserve.usual_reserve;
       ++round) {
    const Eigen::MatrixXd before = model.gain;
    model.gain = lqr_gain(model.A, model.B, Eigen::MatrixXd::Identity(n, n),
                          0.1 * std::pow(3, round) * Eigen::MatrixXd::Identity(m, m));
    const Eigen::VectorXd lower = needed();
    if (round > 8 && !(lower.maxCoeff() < 0.97 * reserve.maxCoeff())) {
      model.gain = before;
      break;
    }
    reserve = lower;
  }
  for (double& share : reserve) share = 1 - (share < kReserve.most_reserve ? share : kReserve.most_reserve);
  return {std::make_shared<LinearModel>(std::move(model)), reserve};
}

bool needs_reserve(const Robot& robot) { return robot.clipped && robot.model; }

void apply_reserve(const Reserve& reserve, Robot& robot) {
  robot.model = reserve.model;
  robot.clipped = false;
  model_of(robot).scale_input_limits(robot, reserve.shares);
}

}  // namespace

Robot with_feedback_reserve(const Robot& robot, double /*dt*/, int level) {
  Robot planned = robot;
  if (needs_reserve(robot)) apply_reserve(choose_reserve(robot, level), planned);
  return planned;
}

Problem with_feedback_reserve(const Problem& problem, int level) {
  Problem planned = problem;
  std::map<std::pair<const LinearModel*, std::vector<double>>, Reserve> reserves;
  for (Robot& robot : planned.robots) {
    if (!needs_reserve(robot)) continue;
    const Eigen::VectorXd limits = model_of(robot).input_limits(robot);
    Reserve& reserve = reserves[{robot.model.get(), {limits.begin(), limits.end()}}];
    if (!reserve.model) reserve = choose_reserve(robot, level);
    apply_reserve(reserve, robot);
  }
  const double share = kReserve.budget * std::pow(kReserve.tightening, level);
  const auto stricter = [&](double probability) {
    return std::min(1 - share * (1 - probability), std::nextafter(1.0, 0.0));
  };
  planned.p_safe = stricter(problem.p_safe);
  if (problem.p_mission) planned.p_mission = stricter(*problem.p_mission);
  return planned;
}

}  // namespace ccmrmp

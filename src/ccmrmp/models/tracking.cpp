#include "ccmrmp/models/tracking.hpp"

#include <utility>

#include "ccmrmp/base/limits.hpp"

namespace ccmrmp {
namespace {

/// The values that were chosen by simulation. None depends on the units.
struct TrackingTuning {
  /// Gains are sized so that the limits can answer an error of this many deviations of the localisation.
  double deviations = 4;
  /// And at least this error, in radians and as a share of the body's reach: no real robot is exact.
  double least_error = 0.04;
  double share_per_step = 0.4;   ///< of an error that one step may remove. More rings when commands lag
  double turn_share = 0.3;       ///< of the limit on turning that such an error may ask for
  double damping = 0.9;          ///< of the error to the side
  double steepest_return = 0.7;  ///< radians off the reference's heading, when far to its side
  double slow_boost = 4;         ///< the most by which the gain on that error rises at low speed
  /// The filter adds process noise of this share of the sensor's, so that it never stops listening.
  double fading = 0.05;
  /// The least and the greatest share of a limit that a plan leaves for feedback.
  double least_speed_reserve = 0.03, least_accel_reserve = 0.1, least_turn_reserve = 0.08, most_reserve = 0.5;
  double turn_deviations = 1.8;  ///< of one step's noise in turning, kept free of the limit on turning
  double change_reserve =
      1.25;  ///< of the limit on how fast turning changes, as a multiple of that on turning
};
constexpr TrackingTuning kTracking;

struct ScalarMath {
  using Number = double;
  using Real = double;
  static double all(double value) { return value; }
  static double clamp(double value, double low, double high) { return std::min(std::max(value, low), high); }
  static double wrap(double angle) { return std::abs(angle) <= std::numbers::pi ? angle : wrap_angle(angle); }
  static double sinc(double angle) { return angle == 0 ? 1 : std::sin(angle) / angle; }
  static double tan(double angle) { return std::tan(angle); }
  static void sin_cos(double angle, double& sine, double& cosine) {
    sine = std::sin(angle);
    cosine = std::cos(angle);
  }
};
using ScalarStep = law::Step<ScalarMath>;

double squared(double value) { return value * value; }

template <class Entry>
PoseMatrix pose_matrix(const Entry& entry) {
  return {{{entry(0, 0), entry(0, 1), entry(0, 2)},
           {entry(1, 0), entry(1, 1), entry(1, 2)},
           {entry(2, 0), entry(2, 1), entry(2, 2)}}};
}

PoseMatrix diagonal(double x, double y, double heading) { return {{{x, 0, 0}, {0, y, 0}, {0, 0, heading}}}; }
PoseMatrix diagonal(const double (&entries)[3]) { return diagonal(entries[0], entries[1], entries[2]); }

PoseMatrix outer(const double (&a)[3], const double (&b)[3]) {
  return pose_matrix([&](int i, int j) { return a[i] * b[j]; });
}
PoseMatrix transposed(const PoseMatrix& a) {
  return pose_matrix([&](int i, int j) { return a.at[j][i]; });
}
PoseMatrix operator+(const PoseMatrix& a, const PoseMatrix& b) {
  return pose_matrix([&](int i, int j) { return a.at[i][j] + b.at[i][j]; });
}
PoseMatrix operator-(const PoseMatrix& a, const PoseMatrix& b) {
  return pose_matrix([&](int i, int j) { return a.at[i][j] - b.at[i][j]; });
}
PoseMatrix operator*(const PoseMatrix& a, const PoseMatrix& b) {
  return pose_matrix([&](int i, int j) {
    return a.at[i][0] * b.at[0][j] + a.at[i][1] * b.at[1][j] + a.at[i][2] * b.at[2][j];
  });
}

PoseMatrix inverted(const PoseMatrix& a) {
  const PoseMatrix adjugate = pose_matrix([&](int j, int i) {
    const int i1 = (i + 1) % 3, i2 = (i + 2) % 3, j1 = (j + 1) % 3, j2 = (j + 2) % 3;
    return a.at[i1][j1] * a.at[i2][j2] - a.at[i1][j2] * a.at[i2][j1];
  });
  const double scale =
      1 / (a.at[0][0] * adjugate.at[0][0] + a.at[0][1] * adjugate.at[1][0] + a.at[0][2] * adjugate.at[2][0]);
  return pose_matrix([&](int i, int j) { return scale * adjugate.at[i][j]; });
}

}  // namespace

/// One step of the reference, to first order in the pose, the command and the noise.
struct TrackingLaw::Linearization {
  PoseMatrix motion, noise;
  double by_speed[3], by_turn[3];
};

TrackingLaw::TrackingLaw(const Wheeled& robot, double dt) : start_std_(robot.start_std) {
  const CommandLimits limits = robot.limits(dt);
  const auto pair = [](Command command) { return law::CommandOf<double>{command.speed, command.turn}; };
  plant_ = {dt,
            robot.track,
            robot.wheelbase,
            robot.slip,
            robot.steer_std,
            robot.sensor_std,
            robot.heading_std,
            pair(limits.low),
            pair(limits.high),
            pair(limits.change)};

  // With an exact sensor the small terms keep the filter regular, and its gain near 1.
  const double speed = std::max(robot.max_speed, robot.max_reverse), stride = speed * dt;
  for (int i = 0; i < 3; ++i) {
    const double sensor = i < 2 ? robot.sensor_std : robot.heading_std, scale = i < 2 ? stride : 0.1;
    process_floor_[i] = squared(kTracking.fading * sensor) + squared(1e-3 * scale);
    reading_variance_[i] = squared(sensor) + squared(1e-5 * scale);
  }

  // An error e that decays at the rate k asks for a command of k e, which changes by k² e a second.
  const double size = std::max(robot.reach(), robot.steers() ? robot.wheelbase : robot.track / 2);
  const double error = std::max(kTracking.deviations * std::max(robot.sensor_std, robot.start_std / 2),
                                kTracking.least_error * size);
  const double angle = std::max(kTracking.deviations * robot.heading_std, kTracking.least_error);
  const double fastest = kTracking.share_per_step / dt;
  along_gain_ = std::min({fastest, speed / error, std::sqrt(robot.max_accel / error / 2)});
  heading_gain_ =
      std::min({fastest, robot.max_turn_rate / angle, std::sqrt(robot.max_turn_accel / angle / 2)});

  // An error e to the side that decays over the length l asks for a curvature of e / l², which changes by
  // e v / l³ a second. `lever` turns a curvature into a command.
  const double lever = robot.steers() ? robot.wheelbase : speed;
  length_ = std::max({speed / fastest, 2 * error,
                      std::sqrt(lever * error / (kTracking.turn_share * limits.high.turn)),
                      std::cbrt(2 * lever * error * stride / limits.change.turn)});
}

Tracker TrackingLaw::start(const Pose& pose) const {
  return {pose, diagonal(squared(start_std_), squared(start_std_), squared(plant_.heading_std)), {}};
}

law::Feedback<double> TrackingLaw::feedback(const Reference& reference) const {
  const auto [speed, turn] = reference.command;
  law::Feedback<double> law{
      {speed, turn}, std::cos(reference.pose.heading), std::sin(reference.pose.heading), 0, 0, 0, 0};
  if (stands(reference.command)) return law;
  const double per_angle = 2 * kTracking.damping / length_, per_offset = 1 / squared(length_);  // curvatures
  law.along = along_gain_;
  law.most_across = kTracking.steepest_return * per_angle / per_offset;
  if (plant_.wheelbase > 0) {
    const double lever = plant_.wheelbase * squared(std::cos(turn));
    law.across = lever * per_offset;
    law.heading = std::copysign(lever * per_angle, speed);
  } else {
    // At low speed the gain on the heading has a floor. That on the offset rises with it, or else the robot
    // would hold its heading and stay beside the reference.
    law.heading = std::max(std::abs(speed) * per_angle, heading_gain_);
    const double matched = law.heading / per_angle;
    law.across = std::copysign(std::min(matched, kTracking.slow_boost * std::abs(speed)), speed) * per_offset;
  }
  return law;
}

int TrackingLaw::stopping_steps() const {
  const double braking = std::max(plant_.high.speed, -plant_.low.speed) / plant_.change.speed;
  const double turning = plant_.wheelbase > 0 ? 0 : plant_.high.turn / plant_.change.turn;
  return 2 + static_cast<int>(std::min<double>(1.02 * std::max(braking, turning), kMaxSteps));
}

double TrackingLaw::settling_time(double speed) const { return std::max(1 / along_gain_, length_ / speed); }

void TrackingLaw::decide(Tracker& tracker, const Reference& reference) const {
  const Pose &now = tracker.estimate, &planned = reference.pose;
  const auto wanted = ScalarStep::wanted(
      feedback(reference), {now.x - planned.x, now.y - planned.y, now.heading - planned.heading});
  const auto [speed, turn] =
      ScalarStep::clipped(plant_, wanted, {tracker.command.speed, tracker.command.turn});
  tracker.command = {speed, turn};
}

void TrackingLaw::observe(Tracker& tracker, const Reference& reference, const Pose* reading) const {
  const Pose& before = tracker.estimate;
  const auto move = ScalarStep::displacement(
      before.heading, ScalarStep::commanded(plant_, {tracker.command.speed, tracker.command.turn}));
  ScalarStep::Pose after{before.x + move.x, before.y + move.y, before.heading + move.heading};
  predict(tracker.covariance, linearize(reference));
  if (reading != nullptr) {
    after = ScalarStep::corrected(correct(tracker.covariance).at, after,
                                  {reading->x, reading->y, reading->heading});
  }
  tracker.estimate = {after.x, after.y, ScalarMath::wrap(after.heading)};
}

TrackingLaw::Linearization TrackingLaw::linearize(const Reference& reference) const {
  const auto [speed, turn] = reference.command;
  const double dt = plant_.dt, length = speed * dt;
  const bool steers = plant_.wheelbase > 0;
  const double slope = steers ? std::tan(turn) : 0, curvature = steers ? slope / plant_.wheelbase : 0;
  const double middle = reference.pose.heading + (steers ? length * curvature : turn * dt) / 2;
  const double cosine = std::cos(middle), sine = std::sin(middle);
  const double by_length[3] = {cosine, sine, 0}, by_angle[3] = {-length * sine / 2, length * cosine / 2, 1};
  const double angle_by_turn = steers ? length * (1 + squared(slope)) / plant_.wheelbase : dt;

  Linearization step{{{{1, 0, -length * sine}, {0, 1, length * cosine}, {0, 0, 1}}}, {}, {}, {}};
  double first[3], second[3];  // what each of the two noises does
  for (int i = 0; i < 3; ++i) {
    const double by_speed = step.by_speed[i] = dt * (by_length[i] + curvature * by_angle[i]);
    const double by_turn = step.by_turn[i] = angle_by_turn * by_angle[i];
    if (steers) {
      first[i] = plant_.slip * speed * by_speed;
      second[i] = plant_.steer_std * by_turn;
    } else {
      first[i] = plant_.slip * (speed - turn * plant_.track / 2) * (by_speed / 2 - by_turn / plant_.track);
      second[i] = plant_.slip * (speed + turn * plant_.track / 2) * (by_speed / 2 + by_turn / plant_.track);
    }
  }
  step.noise = outer(first, first) + outer(second, second);
  return step;
}

void TrackingLaw::predict(PoseMatrix& covariance, const Linearization& step) const {
  covariance = step.motion * covariance * transposed(step.motion) + step.noise + diagonal(process_floor_);
}

// The sensor reads the whole pose, so the gain is L = P (P + R)⁻¹, and P becomes L R.
PoseMatrix TrackingLaw::correct(PoseMatrix& covariance) const {
  const PoseMatrix gain = covariance * inverted(covariance + diagonal(reading_variance_));
  covariance = pose_matrix([&](int i, int j) {
    // Entries (i, j) and (j, i) are equal. The one with the smaller variance has the smaller rounding error.
    if (std::pair(reading_variance_[i], i) < std::pair(reading_variance_[j], j)) std::swap(i, j);
    return gain.at[i][j] * reading_variance_[j];
  });
  return gain;
}

TrackingError::TrackingError(const TrackingLaw& law)
    : law_(&law), filter_(law.start({}).covariance), error_(filter_), cross_(filter_), doubt_(filter_) {}

// With e = truth − reference and d = truth − estimate:
//   e⁺ = (A − B K) e + B K d + w,   d⁺ = (I − L)(A d + w) − L v.
PoseMatrix TrackingError::advance(const Reference& reference, const law::Feedback<double>& feedback) {
  const TrackingLaw::Linearization step = law_->linearize(reference);
  law_->predict(filter_, step);
  const PoseMatrix gain = law_->correct(filter_), kept = transposed(diagonal(1, 1, 1) - gain);
  const double on_speed[3] = {feedback.along * feedback.cosine, feedback.along * feedback.sine, 0};
  const double on_turn[3] = {-feedback.across * feedback.sine, feedback.across * feedback.cosine,
                             feedback.heading};
  const PoseMatrix push = outer(step.by_speed, on_speed) + outer(step.by_turn, on_turn);
  const PoseMatrix closed = step.motion - push, back = transposed(step.motion);
  const PoseMatrix with_error = closed * error_ + push * transposed(cross_);
  const PoseMatrix with_doubt = closed * cross_ + push * doubt_;
  const double sensor = squared(law_->plant_.sensor_std);
  error_ = with_error * transposed(closed) + with_doubt * transposed(push) + step.noise;
  cross_ = (with_doubt * back + step.noise) * kept;
  doubt_ = transposed(kept) * (step.motion * doubt_ * back + step.noise) * kept +
           gain * diagonal(sensor, sensor, squared(law_->plant_.heading_std)) * transposed(gain);
  return gain;
}

Wheeled planning_limits(const Wheeled& robot, double /*dt*/, double pace) {
  const double speed = std::clamp(robot.slip, kTracking.least_speed_reserve, kTracking.most_reserve);
  const double noise =
      robot.steers() ? robot.steer_std / robot.max_steer
                     : std::numbers::sqrt2 * robot.slip *
                           std::hypot(pace * robot.max_speed / (robot.track * robot.max_turn_rate), 0.5);
  const double turn =
      std::clamp(kTracking.turn_deviations * noise, kTracking.least_turn_reserve, kTracking.most_reserve);
  Wheeled limited = robot;
  limited.max_speed *= 1 - speed;
  limited.max_reverse *= 1 - speed;
  limited.max_accel *= 1 - std::max(kTracking.least_accel_reserve, speed);
  limited.max_turn_rate *= 1 - turn;
  limited.max_steer *= 1 - turn;
  limited.max_turn_accel *= 1 - kTracking.change_reserve * turn;
  limited.max_steer_rate *= 1 - kTracking.change_reserve * turn;
  return limited;
}

Tube tube(const Wheeled& robot, double dt) {
  const TrackingLaw law(robot, dt);
  const Wheeled limits = planning_limits(robot, dt);
  const double turn = limits.limits(dt).high.turn;
  Tube variances;
  const auto widen = [&](const PoseMatrix& world, double heading) {
    const double cosine = std::cos(heading), sine = std::sin(heading);
    const PoseMatrix rotation{{{cosine, sine, 0}, {-sine, cosine, 0}, {0, 0, 1}}};
    const PoseMatrix own = rotation * world * transposed(rotation);
    const auto& c = own.at;
    const auto at_corner = [&](BodyPoint corner) {
      const auto [x, y] = corner;
      const double xx = c[0][0] - 2 * y * c[0][2] + y * y * c[2][2];
      const double yy = c[1][1] + 2 * x * c[1][2] + x * x * c[2][2];
      const double xy = c[0][1] + x * c[0][2] - y * c[1][2] - x * y * c[2][2];
      return (xx + yy) / 2 + std::sqrt(squared((xx - yy) / 2) + xy * xy);
    };
    variances = {std::max(variances.along, c[0][0]), std::max(variances.across, c[1][1]),
                 std::max(variances.heading, c[2][2]), std::max(variances.body, at_corner({}))};
    for (const BodyPoint& corner : robot.body) variances.body = std::max(variances.body, at_corner(corner));
  };
  for (const Command command :
       {Command{limits.max_speed, 0}, Command{limits.max_speed, turn}, Command{-limits.max_reverse, 0}}) {
    if (command.speed == 0) continue;
    const double steps = std::clamp(4 * law.settling_time(std::abs(command.speed)) / dt, 12.0, 400.0);
    TrackingError error(law);
    Reference reference{{}, command};
    for (int step = 0; step < static_cast<int>(steps); ++step) {
      widen(error.covariance(), reference.pose.heading);
      error.advance(reference, law.feedback(reference));
      reference.pose = next_pose(robot, reference.pose, command, dt);
    }
  }
  return {std::sqrt(variances.along), std::sqrt(variances.across), std::sqrt(variances.heading),
          std::sqrt(variances.body)};
}

}  // namespace ccmrmp

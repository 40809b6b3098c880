#include "ccmrmp/wheeled/vehicle.hpp"

#include <utility>

#include "ccmrmp/wheeled/tuning.hpp"

namespace ccmrmp::wheeled {

Vehicle::Vehicle(Steering steering, Wheeled limits, Spin spin, std::vector<Pace> paces, double least_size)
    : steering(steering),
      limits(std::move(limits)),
      spin(spin),
      paces(std::move(paces)),
      body(this->limits.body, this->limits.radius),
      size(std::max({2 * (body.box().half.norm() + body.box().radius), this->paces[0].tube, least_size})),
      tube(std::max(this->paces[0].tube, kTuning.least_tube * size)),
      slow_tube(std::max(this->paces.back().tube, kTuning.least_tube * size)),
      turning_radius(size) {
  const Wheeled& most = this->limits;
  if (steering == Steering::ackermann)
    turning_radius = std::max(size / 3, most.wheelbase / std::tan(most.max_steer) / kTuning.steering_reserve);
  if (steering == Steering::differential)
    turning_radius = std::max(size, most.max_speed / most.max_turn_rate / kTuning.steering_reserve);
}

double Vehicle::speed_within(double clearance) const {
  constexpr double kNearlyAll = 0.85;  // of a tube; smoothing may take the rest
  const auto fits = [&](const Pace& pace) { return kNearlyAll * pace.tube <= clearance; };
  return std::find_if(paces.begin(), paces.end() - 1, fits)->speed;
}

double Vehicle::escape_seconds() const {
  const double turning = steering == Steering::differential ? kPi / 2 / spin.rate : 0;
  return turning + stop_seconds() + 2 * size / limits.max_speed;
}

Effort Vehicle::effort(const Segment& segment, Segment& drive) const {
  const double angle = std::abs(segment.turn);
  if (segment.is_spin()) {
    const double glance = kTuning.least_gain * size / limits.max_speed;
    if (steering == Steering::holonomic) {
      const double seconds = glance + (drive.is_spin() ? 0 : stop_seconds());
      return {seconds, seconds + glance * angle};
    }
    const double stop = stop_seconds() + spin.rate / spin.accel;
    const double cost = angle / spin.rate + stop / 2 * std::min(1.0, angle);
    const bool is_corner = !drive.is_spin() && angle < 0.6 * kPi;
    return {is_corner ? kTuning.rounded_corner * cost : cost, cost + glance};
  }
  const double length = std::abs(segment.length);
  const double top = segment.length > 0 ? limits.max_speed : limits.max_reverse;
  const double cruising =
      std::max(length / top, steering == Steering::differential ? angle / limits.max_turn_rate : 0);
  Effort effort{cruising, segment.length < 0 ? kTuning.reversing * cruising : 0};
  if (segment.length * drive.length <= 0)
    effort.seconds += top / limits.max_accel * (drive.is_spin() ? 0.5 : 1);
  if (segment.length * drive.length < 0)
    effort.cost += kTuning.cusp * std::max(stop_seconds(), size / limits.max_speed);
  if (steering == Steering::ackermann) {
    const double change = std::abs(steering_angle(segment) - steering_angle(drive));
    effort.seconds += change / limits.max_steer_rate;
    effort.cost += change / limits.max_steer * 0.1 * size / limits.max_speed;
  }
  effort.cost += effort.seconds;
  drive = segment;
  return effort;
}

Effort Vehicle::effort(CurveView curve, Segment drive) const {
  Effort sum;
  for (const Segment& segment : curve) {
    const Effort part = effort(segment, drive);
    sum.seconds += part.seconds;
    sum.cost += part.cost;
  }
  return sum;
}

// Half a move's turn takes no point of the body farther than about a tube.
int Vehicle::moves_in(const Segment& segment) const {
  if (segment.is_spin() && body.arm() == 0) return 1;
  const double turns = std::abs(segment.turn) *
                       std::max(1 / kTuning.most_turn_per_move, body.arm() / std::max(2 * tube, 0.08 * size));
  const double lengths = std::abs(segment.length) / (steering == Steering::ackermann ? size / 2 : size);
  return static_cast<int>(std::clamp(std::ceil(std::max(turns, lengths) - 1e-9), 1.0, 1e7));
}

}  // namespace ccmrmp::wheeled

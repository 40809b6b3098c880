#include "ccmrmp/wheeled/curve_follower.hpp"

namespace ccmrmp::wheeled {
namespace {

/// The share of the limits on turning that the route may use; the rest keeps the poses on it.
constexpr double kForRoute = 0.96;

}  // namespace

CurveFollower::CurveFollower(const Vehicle& vehicle, double dt, const Pose& start,
                             std::span<const Move> route)
    : poses{start},
      vehicle_(&vehicle),
      dt_(dt),
      tolerance_(0.01 * vehicle.tube),
      limits_(vehicle.limits.limits(dt)) {
  if (!vehicle.limits.steers()) {
    limits_.high.turn = std::max(limits_.high.turn, vehicle.spin.rate);
    limits_.low.turn = -limits_.high.turn;
    limits_.change.turn = std::max(limits_.change.turn, vehicle.spin.accel * dt);
  }
  list_legs(route);
  list_zones();
}

void CurveFollower::resume(double progress, Command last) {
  progress_ = reached_ = progress;
  last_ = last;
  while (leg_ < legs_.size() && legs_[leg_].end <= progress + 1e-3 * tolerance_) ++leg_;
  while (zones_[zone_].end <= progress + 1e-3 * tolerance_) ++zone_;
  if (leg_ < legs_.size()) locate();
}

void CurveFollower::list_legs(std::span<const Move> route) {
  double progress = 0;
  bool kinked = false;
  for (std::size_t i = 0; i < route.size(); ++i) {
    const Move& move = route[i];
    const double span = vehicle_->progress(move.segment);
    progress += span;
    // It slows down a little before a narrow place, since errors take some way to decay.
    double clearance = move.clearance;
    for (const Move& next : route.subspan(i, std::min<std::size_t>(3, route.size() - i)))
      clearance = std::min(clearance, next.clearance);
    const double top = move.segment.is_spin() ? 0 : vehicle_->speed_within(clearance);
    if (span > 0 && !kinked && !legs_.empty() && top == legs_.back().top &&
        move.segment.continues(legs_.back().segment)) {
      Leg& leg = legs_.back();
      leg.segment = {leg.segment.length + move.segment.length, leg.segment.turn + move.segment.turn};
      leg.end = progress;
    } else if (span > 0) {
      legs_.push_back({move.from, move.segment, progress - span, progress, top});
    }
    kinked = span == 0;
  }
  const double error = kTuning.following_error * vehicle_->slow_tube, arm = vehicle_->body.arm();
  for (std::size_t i = legs_.size(); i-- > 0;) {
    Leg& leg = legs_[i];
    leg.bend = leg.segment.is_spin() ? 0 : leg.segment.bend();
    leg.stop = leg.end;
    if (i + 1 == legs_.size() || leg.segment.length * legs_[i + 1].segment.length <= 0) continue;
    Leg& next = legs_[i + 1];
    leg.stop = next.stop;
    next.jump = next.bend - leg.bend;
    if (next.jump == 0) continue;
    // A ramp of half-length h turns the body by jump h / 4 and shifts it by jump h² / 6.
    const double room = error / std::abs(next.jump);
    const double longest = room / (arm / 8 + std::sqrt(arm * arm / 64 + room / 6));
    next.ramp = std::min({longest, (leg.end - leg.begin) / 2, (next.end - next.begin) / 2});
  }
}

void CurveFollower::list_zones() {
  for (std::size_t i = 0; i < legs_.size(); ++i) {
    const Leg &leg = legs_[i], none{}, &next = i + 1 < legs_.size() ? legs_[i + 1] : none;
    const auto add_ramp = [&](const Leg& after, double end) {
      if (after.ramp == 0) return;
      const double bend = std::max(std::abs(leg.bend), std::abs(after.bend - after.jump / 2));
      add_zone(leg, end, bend, std::abs(after.jump) / (2 * after.ramp), std::abs(after.jump));
    };
    add_ramp(leg, leg.begin + leg.ramp);
    if (leg.end - next.ramp > leg.begin + leg.ramp + 1e-6 * tolerance_)
      add_zone(leg, leg.end - next.ramp, std::abs(leg.bend), 0, 0);
    add_ramp(next, leg.end);
  }
  zones_.push_back({kInfinity, kInfinity, zones_.empty() ? kInfinity : zones_.back().change});
}

/// `slope` is the change of the bend for each unit of length, and `jump` that over the whole ramp.
void CurveFollower::add_zone(const Leg& leg, double end, double bend, double slope, double jump) {
  const Wheeled& most = vehicle_->limits;
  if (leg.segment.is_spin()) {
    zones_.push_back({end, vehicle_->size * limits_.high.turn, vehicle_->size * limits_.change.turn});
    return;
  }
  const double top = std::min(leg.top, leg.segment.length > 0 ? most.max_speed : most.max_reverse);
  Zone zone{end, top, limits_.change.speed};
  if (most.steers()) {
    if (slope > 0) zone.speed = std::min(top, kForRoute * most.max_steer_rate / (most.wheelbase * slope));
  } else if (bend > 0) {
    // The turn rate, speed × bend, changes at acceleration × bend + speed² × slope.
    const double turn_accel = kForRoute * most.max_turn_accel, for_speed = slope > 0 ? 0.45 : 1;
    zone.speed = std::min(top, kForRoute * most.max_turn_rate / bend);
    zone.change = std::min(zone.change, for_speed * turn_accel * dt_ / bend);
    if (slope > 0 && turn_accel < kInfinity)
      zone.speed = std::min(zone.speed, std::sqrt((turn_accel - zone.change / dt_ * bend) / slope));
  }
  // One command holds for a step, which misses a jump within it by jump × step² / 8.
  if (jump > 0)
    zone.speed =
        std::min(zone.speed, std::sqrt(8 * kTuning.following_error * vehicle_->slow_tube / jump) / dt_);
  zone.speed = std::max(zone.speed, std::min(top, tolerance_ / dt_));
  zones_.push_back(zone);
}

std::size_t CurveFollower::leg_at(double progress) const {
  std::size_t leg = leg_;
  while (progress > legs_[leg].end && legs_[leg].end < legs_[leg].stop) ++leg;
  return leg;
}

std::array<double, 2> CurveFollower::reference(double progress) const {
  const std::size_t index = leg_at(progress);
  const Leg& leg = legs_[index];
  double heading = leg.from.heading + leg.bend * (progress - leg.begin), bend = leg.bend;
  const auto ease = [&](const Leg& after, double side) {
    const double depth = after.ramp - std::abs(progress - after.begin);
    if (depth <= 0) return;
    heading += after.jump * depth * depth / (4 * after.ramp);
    bend += side * after.jump * depth / (2 * after.ramp);
  };
  ease(leg, -1);
  if (index + 1 < legs_.size()) ease(legs_[index + 1], 1);
  return {heading, bend};
}

/// Whether a step at this speed, and full braking after it, keep to all limits and end by `stop`.
bool CurveFollower::can_stop(double speed, double stop) const {
  std::size_t zone = zone_;
  for (double progress = progress_; speed > 0;) {
    progress += speed * dt_;
    if (progress > stop + 1e-3 * tolerance_) return false;
    double change = kInfinity;
    for (;; ++zone) {
      if (speed > zones_[zone].speed) return false;
      change = std::min(change, zones_[zone].change);
      if (std::min(progress, stop) <= zones_[zone].end) break;
    }
    speed -= change;
  }
  return true;
}

/// The highest rate of progress for this step, after one at `speed`.
double CurveFollower::fastest(double speed, double stop) {
  constexpr int kHalvings = 12;
  double change = zones_[zone_].change;
  while (progress_ + 1e-3 * tolerance_ >= zones_[zone_].end)
    change = std::min(change, zones_[++zone_].change);
  double low = std::max(0.0, speed - change);
  if (stop - progress_ <= tolerance_) return low;
  double high = std::min({speed + zones_[zone_].change, zones_[zone_].speed, (stop - progress_) / dt_});
  if (high <= low || can_stop(high, stop)) return std::max(low, high);
  for (int halving = 0; halving < kHalvings || (low == 0 && halving < 4 * kHalvings); ++halving) {
    const double middle = (low + high) / 2;
    (can_stop(middle, stop) ? low : high) = middle;
  }
  return low;
}

void CurveFollower::apply(Command wanted) {
  last_ = commands.emplace_back(clip(wanted, last_, limits_));
  poses.push_back(next_pose(vehicle_->limits, poses.back(), last_, dt_));
}

void CurveFollower::spin(double stop) {
  const double scale = std::copysign(vehicle_->size, legs_[leg_].segment.turn);
  apply({0, fastest(std::max(0.0, last_.turn * scale), stop) / scale});
  progress_ += last_.turn * scale * dt_;
}

// The turn is the route's over the step, less a share of the errors of heading and to the side that makes
// them decay, critically damped, over the length `settling`.
void CurveFollower::drive(double stop) {
  const Wheeled& robot = vehicle_->limits;
  const Leg& leg = legs_[leg_];
  const Pose pose = poses.back();
  const double direction = leg.segment.length > 0 ? 1 : -1;
  double speed = fastest(std::max(0.0, last_.speed * direction), stop);
  speed = std::max(0.0, direction * clip({direction * speed, 0}, last_, limits_).speed);
  const auto [heading, bend] = reference(progress_);
  const Pose ideal = after(leg.from, leg.segment * ((progress_ - leg.begin) / (leg.end - leg.begin)));
  const double aside = direction * unit(heading).cross(position(pose) - position(ideal));
  const double settling =
      std::max(2.5 * robot.max_speed * dt_, vehicle_->turning_radius * (robot.steers() ? 0.5 : 1));
  const double length = speed * dt_;
  const double wanted =
      (length > 1e-3 * tolerance_ ? turn_between(heading, reference(progress_ + length)[0]) / length : bend) -
      2 * turn_between(heading, pose.heading) / settling - aside / (settling * settling);
  Command command{direction * speed, speed * wanted};
  if (robot.steers()) {
    command.turn =
        std::clamp(std::atan(direction * robot.wheelbase * wanted), -robot.max_steer, robot.max_steer);
    const bool sets_out = last_.speed * direction <= 0;
    if (sets_out && std::abs(command.turn - last_.turn) > 1.01 * limits_.change.turn) command.speed = 0;
  }
  apply(command);
  progress_ += last_.speed * direction * dt_;
  leg_ = leg_at(progress_);
  if (last_.speed != 0) locate();
}

/// Brings the progress into line with the pose.
void CurveFollower::locate() {
  const Leg& leg = legs_[leg_];
  const Pose ideal = after(leg.from, leg.segment * ((progress_ - leg.begin) / (leg.end - leg.begin)));
  const Pose& pose = poses.back();
  if (leg.segment.is_spin()) {
    progress_ += turn_between(ideal.heading, pose.heading) * std::copysign(vehicle_->size, leg.segment.turn);
  } else {
    progress_ +=
        (position(pose) - position(ideal)).dot(unit(ideal.heading)) * (leg.segment.length > 0 ? 1 : -1);
  }
}

bool CurveFollower::has_arrived() const {
  return leg_ == legs_.size() && std::abs(last_.speed) <= limits_.change.speed &&
         std::abs(last_.turn) <= limits_.change.turn;
}

void CurveFollower::step(double limit) {
  if (leg_ == legs_.size()) return apply({});
  const double stop = std::min(limit, legs_[leg_].stop);
  legs_[leg_].segment.is_spin() ? spin(stop) : drive(stop);
  const auto can_halt = [&] {
    return std::abs(last_.speed) <= limits_.change.speed &&
           (vehicle_->limits.steers() || std::abs(last_.turn) <= limits_.change.turn);
  };
  while (leg_ < legs_.size() && legs_[leg_].stop - progress_ <= tolerance_ && can_halt()) {
    progress_ = legs_[leg_].stop;
    reached_ = std::max(reached_, progress_);
    while (leg_ < legs_.size() && legs_[leg_].stop == progress_) ++leg_;
    while (zones_[zone_].end <= progress_ + 1e-3 * tolerance_) ++zone_;
    if (leg_ < legs_.size()) locate();
  }
  if (leg_ < legs_.size()) reached_ = std::max(reached_, std::min(progress_, legs_[leg_].stop));
}

}  // namespace ccmrmp::wheeled

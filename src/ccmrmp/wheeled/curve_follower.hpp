#pragma once

#include "ccmrmp/wheeled/path.hpp"

namespace ccmrmp::wheeled {

/// Finds the commands that take a differential drive or a car along a route as fast as its limits allow, a
/// step at a time. The poses are the exact arcs of the commands, and keep close to the route by feedback. The
/// route's times play no part.
class CurveFollower {
 public:
  /// Borrows the vehicle. The robot is at rest at `start`, where the route begins.
  CurveFollower(const Vehicle& vehicle, double dt, const Pose& start, std::span<const Move> route);

  /// Before the first step: `start` is this far along the route instead, and this was its last command.
  void resume(double progress, Command last);

  /// Whether it is at the end, and its next command may be zero.
  [[nodiscard]] bool has_arrived() const;
  /// How far it has got, as Vehicle::progress counts.
  [[nodiscard]] double progress() const { return reached_; }
  /// It may stop this far short of where it is told to.
  [[nodiscard]] double tolerance() const { return tolerance_; }
  /// Takes one step, such that it can still stop at the progress `limit`.
  void step(double limit);

  std::vector<Pose> poses;
  std::vector<Command> commands;

 private:
  /// Part of the route with one curvature. The jump from the leg before is spread over `ramp` on both sides.
  struct Leg {
    Pose from;
    Segment segment;
    double begin, end;
    double top;  ///< the speed that its clearance allows
    double bend = 0, jump = 0, ramp = 0;
    double stop = 0;  ///< the progress of the next halt: at a cusp, a spin or the end
  };
  /// The limits on the rate of progress, and on its change in a step, up to `end`.
  struct Zone {
    double end, speed, change;
  };

  void list_legs(std::span<const Move> route);
  void list_zones();
  void add_zone(const Leg& leg, double end, double bend, double slope, double jump);
  [[nodiscard]] std::size_t leg_at(double progress) const;
  /// The heading and bend of the route with its ramps.
  [[nodiscard]] std::array<double, 2> reference(double progress) const;
  [[nodiscard]] bool can_stop(double speed, double stop) const;
  [[nodiscard]] double fastest(double speed, double stop);
  void spin(double stop);
  void drive(double stop);
  void apply(Command wanted);
  void locate();

  const Vehicle* vehicle_;
  double dt_, tolerance_;
  CommandLimits limits_;
  std::vector<Leg> legs_;
  std::vector<Zone> zones_;
  std::size_t leg_ = 0, zone_ = 0;
  double progress_ = 0, reached_ = 0;
  Command last_;
};

}  // namespace ccmrmp::wheeled

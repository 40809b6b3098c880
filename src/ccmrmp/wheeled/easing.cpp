#include "ccmrmp/wheeled/easing.hpp"

namespace ccmrmp::wheeled {
namespace {

/// The integral of the heading over the first `distance` of the curve.
double heading_integral(CurveView curve, double distance) {
  double heading = 0, sum = 0;
  for (const Segment& segment : curve) {
    const double part = std::min(distance, std::abs(segment.length));
    sum += part * (heading + segment.bend() * part / 2);
    heading += segment.turn;
    distance -= part;
    if (distance <= 0) break;
  }
  return sum;
}

}  // namespace

// The heading becomes its moving average, with the curvature mirrored at both ends. That moves the far end a
// little, and Newton's method brings it back with the least smooth change of headings and lengths.
std::optional<Curve> eased(CurveView curve, double window, int count) {
  constexpr int kMostRounds = 6;
  double length = 0, turn = 0;
  for (const Segment& segment : curve) {
    length += std::abs(segment.length);
    turn += segment.turn;
  }
  const double half = std::min(window, length) / 2, direction = curve[0].length > 0 ? 1 : -1;
  const auto integral = [&](double distance) {
    return distance <= length
               ? heading_integral(curve, std::abs(distance))
               : heading_integral(curve, 2 * length - distance) + 2 * turn * (distance - length);
  };
  std::vector<double> headings(count + 1), weights(count + 1), lengths(count, direction * length / count);
  for (int knot = 0; knot <= count; ++knot) {
    const double distance = length * knot / count;
    headings[knot] = (integral(distance + half) - integral(distance - half)) / (2 * half);
    weights[knot] = knot % count == 0 ? 0 : std::sin(kPi * knot / count);
  }
  const Vec2 end = position(after({}, curve));
  for (int round = 0; round < kMostRounds; ++round) {
    Curve arcs;
    for (int i = 0; i < count; ++i) arcs.push_back({lengths[i], headings[i + 1] - headings[i]});
    const Vec2 error = end - position(after({}, arcs));
    if (error.norm() < 1e-7 * length) return arcs;
    double xx = 0, xy = 0, yy = 0;
    for (int i = 0; i < count; ++i) {
      const Vec2 along = unit(headings[i]);
      const double stretch = std::abs(lengths[i]), turning = weights[i] * stretch;
      xx += stretch * along.x * along.x + turning * along.y * along.y;
      yy += stretch * along.y * along.y + turning * along.x * along.x;
      xy += (stretch - turning) * along.x * along.y;
    }
    const Vec2 pull =
        Vec2{yy * error.x - xy * error.y, xx * error.y - xy * error.x} * (direction / (xx * yy - xy * xy));
    if (!(pull.norm() < 0.5)) break;
    for (int i = 0; i < count; ++i) {
      const Vec2 local = pull.into(unit(headings[i]));
      lengths[i] *= 1 + local.x;
      headings[i] += weights[i] * local.y;
    }
  }
  return std::nullopt;
}

}  // namespace ccmrmp::wheeled

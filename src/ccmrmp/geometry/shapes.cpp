#include "ccmrmp/geometry/shapes.hpp"

#include <cmath>
#include <limits>

namespace ccmrmp {
namespace {

double distance_to(const Box& box, const Vec3& point, int dim) {
  Vec3 beyond = (point - box.center).cwiseAbs() - box.half;
  if (dim == 2) beyond.z() = beyond.y() > 0 ? 0 : beyond.y();
  const double farthest = beyond.maxCoeff();
  return farthest > 0 ? beyond.cwiseMax(0).norm() : farthest;
}

double distance_to(const Sphere& sphere, const Vec3& point, int /*dim*/) {
  return (point - sphere.center).norm() - sphere.radius;
}

double distance_to(const Polygon& polygon, const Vec3& point, int /*dim*/) {
  return polygon.signed_distance(point);
}

}  // namespace

bool Polygon::contains(const Vec3& point) const {
  bool inside = false;
  for_each_edge([&](const Vec3& a, const Vec3& b) {
    const bool rising = b.y() > point.y();
    if (rising != (a.y() > point.y()) && rising == (cross(a - point, b - point) > 0)) inside = !inside;
  });
  return inside;
}

double Polygon::signed_distance(const Vec3& point) const {
  double nearest = std::numeric_limits<double>::infinity();
  for_each_edge([&](const Vec3& a, const Vec3& b) {
    nearest = std::min(nearest, closest_approach_squared(a - point, b - point));
  });
  return contains(point) ? -std::sqrt(nearest) : std::sqrt(nearest);
}

double Polygon::signed_area() const {
  double twice = 0;
  for_each_edge([&](const Vec3& a, const Vec3& b) { twice += cross(a - vertices[0], b - vertices[0]); });
  return twice / 2;
}

double signed_distance(const Shape& shape, const Vec3& point, int dim) {
  return std::visit([&](const auto& each) { return distance_to(each, point, dim); }, shape);
}

}  // namespace ccmrmp

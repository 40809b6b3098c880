#include "ccmrmp/roadmap/free_space.hpp"

namespace ccmrmp {

float FreeSpace::at(const Vec3& point, int size) const {
  return in_bounds(point) ? static_cast<float>(risk_.upper(point, sizes[size].spread, sizes[size].radius))
                          : 1;
}

float FreeSpace::between(const Vec3& from, const Vec3& to, int size) const {
  const SizeClass& body = sizes[size];
  const double reach = 1.001 * body.radius + risk_.reach() * body.spread.deviation;
  float risk = 0;
  index.while_meeting(
      from.cwiseMin(to).array() - reach, from.cwiseMax(to).array() + reach, [&](const Piece& piece) {
        const double when = piece.kind == Piece::Kind::interior ? 0 : piece.closest_approach(from, to);
        if (when <= 1e-6 || when >= 1 - 1e-6) return true;
        const Vec3 point = from + when * (to - from);
        const double distance = piece.toward(point).norm();
        if (distance < reach)
          risk = distance <= body.radius * 1.0001 + 1e-9 * (to - from).norm()
                     ? 1
                     : std::max(risk, at(point, size));
        return risk <= sizes.budget();
      });
  return risk;
}

}  // namespace ccmrmp

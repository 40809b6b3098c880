#include "ccmrmp/simd/sweeps.hpp"

#include "ccmrmp/simd/pack.hpp"

namespace ccmrmp::simd::CCMRMP_ISA {
namespace {

template <int Dim>
struct PackVector {
  Pack at[Dim];

  PackVector() = default;
  explicit PackVector(const double* fixed) {
    for (int axis = 0; axis < Dim; ++axis) at[axis] = splat(fixed[axis]);
  }
  PackVector(const RowPoint& point, int run) {
    for (int axis = 0; axis < Dim; ++axis) at[axis] = point.center[axis] + load(point.errors[axis] + run);
  }

  PackVector operator-(const PackVector& other) const { return plus(splat(-1), other); }
  PackVector plus(Pack factor, const PackVector& other) const {
    PackVector sum;
    for (int axis = 0; axis < Dim; ++axis) sum.at[axis] = multiply_add(factor, other.at[axis], at[axis]);
    return sum;
  }
  Pack dot(const PackVector& other) const {
    Pack sum = at[0] * other.at[0];
    for (int axis = 1; axis < Dim; ++axis) sum = multiply_add(at[axis], other.at[axis], sum);
    return sum;
  }
  Pack cross(const PackVector& other) const { return at[0] * other.at[1] - at[1] * other.at[0]; }
};

/// NaN, as from 0 / 0 where nothing moves, gives 0.
Pack within_step(Pack when) { return lesser(greater(when, splat(0)), splat(1)); }

/// The squared distance from the origin to the segment from `a` to `b`.
template <int Dim>
Pack segment_squared(const PackVector<Dim>& a, const PackVector<Dim>& b) {
  const PackVector<Dim> move = b - a, nearest = a.plus(within_step(-a.dot(move) / move.dot(move)), move);
  return nearest.dot(nearest);
}

void count_within(Pack squared, double radius, double* count) {
  store(count, load(count) + (squared <= radius * radius ? splat(1) : splat(0)));
}

// The squared distance is convex along the move, and its slope is linear between the crossings of the faces'
// planes. So the minimum is narrowed down to one such stretch, and interpolated.
template <int Dim>
void sweep_box(const RowSweep& sweep, const double* low, const double* high, double radius, int width,
               double* count) {
  using Vector = PackVector<Dim>;
  const Vector faces[2] = {Vector(low), Vector(high)};
  for (int run = 0; run < width; run += kLanes) {
    const Vector from(sweep.from, run), to(sweep.to, run), move = to - from;
    Pack apart = splat(0);
    for (int axis = 0; axis < Dim; ++axis) {
      apart = greater(apart, greater(low[axis] - greater(from.at[axis], to.at[axis]),
                                     lesser(from.at[axis], to.at[axis]) - high[axis]));
    }
    if (at_most(apart, splat(radius)) == 0) continue;
    const auto gap_at = [&](Pack when) {
      Vector gap = from.plus(when, move);
      for (int axis = 0; axis < Dim; ++axis) {
        gap.at[axis] -= lesser(greater(gap.at[axis], faces[0].at[axis]), faces[1].at[axis]);
      }
      return gap;
    };
    Pack early = splat(0), late = splat(1), early_slope = move.dot(gap_at(early)),
         late_slope = move.dot(gap_at(late));
    Pack enters = splat(0), leaves = splat(1);
    for (int axis = 0; axis < Dim; ++axis) {
      const Pack rate = 1 / move.at[axis];
      const Pack crossings[2] = {(low[axis] - from.at[axis]) * rate, (high[axis] - from.at[axis]) * rate};
      enters = greater(lesser(crossings[0], crossings[1]), enters);
      leaves = lesser(greater(crossings[0], crossings[1]), leaves);
      for (const Pack crossing : crossings) {
        const Pack when = lesser(greater(crossing, early), late), slope = move.dot(gap_at(when));
        early = slope < 0 ? when : early;
        early_slope = slope < 0 ? slope : early_slope;
        late = slope < 0 ? late : when;
        late_slope = slope < 0 ? late_slope : slope;
      }
    }
    const Vector gap = gap_at(early + (late - early) * within_step(early_slope / (early_slope - late_slope)));
    // A point of radius 0 that passes through the box must not be missed for rounding.
    count_within(enters < leaves ? splat(0) : gap.dot(gap), radius, count + run);
  }
}

template <int Dim>
void sweep_pair(const RowSweep& a, const RowSweep& b, double radius, int width, double* count_a,
                double* count_b) {
  using Vector = PackVector<Dim>;
  for (int run = 0; run < width; run += kLanes) {
    const Pack squared =
        segment_squared(Vector(a.from, run) - Vector(b.from, run), Vector(a.to, run) - Vector(b.to, run));
    count_within(squared, radius, count_a + run);
    count_within(squared, radius, count_b + run);
  }
}

}  // namespace

void sweep_near_box(const RowSweep& sweep, const double* low, const double* high, double radius, int width,
                    double* count) {
  if (sweep.dim == 2) return sweep_box<2>(sweep, low, high, radius, width, count);
  sweep_box<3>(sweep, low, high, radius, width, count);
}

void sweep_near_edge(const RowSweep& sweep, const double* start, const double* end, double radius, int width,
                     double* count) {
  const PackVector<2> c(start), d(end), edge = d - c;
  for (int run = 0; run < width; run += kLanes) {
    const PackVector<2> a(sweep.from, run), b(sweep.to, run), move = b - a;
    const PackVector<2> ac = a - c, ad = a - d, bc = b - c, bd = b - d;
    const Pack sides = greater(move.cross(ac) * move.cross(ad), edge.cross(ac) * edge.cross(bc));
    const Pack squared = lesser(lesser(segment_squared(ac, bc), segment_squared(ad, bd)),
                                lesser(segment_squared(ac, ad), segment_squared(bc, bd)));
    count_within(sides < 0 ? splat(0) : squared, radius, count + run);
  }
}

void sweep_near_each_other(const RowSweep& a, const RowSweep& b, double radius, int width, double* count_a,
                           double* count_b) {
  if (a.dim == 2) return sweep_pair<2>(a, b, radius, width, count_a, count_b);
  sweep_pair<3>(a, b, radius, width, count_a, count_b);
}

}  // namespace ccmrmp::simd::CCMRMP_ISA

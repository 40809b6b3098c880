#include "ccmrmp/simd/leaf_scan.hpp"
#include "ccmrmp/simd/pack.hpp"

namespace ccmrmp::simd::CCMRMP_ISA {
namespace {

constexpr int kPacks = kLeafSize / kLanes;

/// A whole leaf's squared distances, which the vector builds keep in registers.
struct Distances {
  Distances(const double* leaf, int dim, const double* query) {
    for (int i = 0; i < kPacks; ++i, leaf += kLanes) {
      const Pack gap = load(leaf) - query[0];
      packs[i] = gap * gap;
    }
    for (int axis = 1; axis < dim; ++axis) {
      for (int i = 0; i < kPacks; ++i, leaf += kLanes) {
        const Pack gap = load(leaf) - query[axis];
        packs[i] = multiply_add(gap, gap, packs[i]);
      }
    }
  }

  [[nodiscard]] std::uint32_t within(double limit) const {
    std::uint32_t mask = 0;
    for (int i = 0; i < kPacks; ++i) mask |= at_most(packs[i], splat(limit)) << (i * kLanes);
    return mask;
  }

  Pack packs[kPacks];
};

}  // namespace

std::uint32_t leaf_within(const double* leaf, int dim, const double* query, double limit, double* squared) {
  const Distances distances(leaf, dim, query);
  for (int i = 0; i < kPacks; ++i, squared += kLanes) store(squared, distances.packs[i]);
  return distances.within(limit);
}

int leaf_nearest(const double* leaf, int dim, const double* query, double* best) {
  const Distances distances(leaf, dim, query);
  Pack even = distances.packs[0], odd = distances.packs[1];
  for (int i = 2; i < kPacks; i += 2) {
    even = lesser(even, distances.packs[i]);
    odd = lesser(odd, distances.packs[i + 1]);
  }
  const Pack nearest = lesser(even, odd);
  if (at_most(nearest, splat(*best)) == 0) return -1;
  double lanes[kLanes];
  store(lanes, nearest);
  double least = lanes[0];
  for (int i = 1; i < kLanes; ++i) least = lanes[i] < least ? lanes[i] : least;
  if (!(least < *best)) return -1;
  *best = least;
#if CCMRMP_LANES == 1
  int slot = 0;
  while (distances.packs[slot] > least) ++slot;
  return slot;
#else
  return __builtin_ctz(distances.within(least));
#endif
}

}  // namespace ccmrmp::simd::CCMRMP_ISA

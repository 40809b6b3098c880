#include "ccmrmp/simd/reach_scan.hpp"

#include "ccmrmp/simd/pack.hpp"

namespace ccmrmp::simd::CCMRMP_ISA {

static_assert(kScanPadding >= kLanes - 1);

int scan_reach(const double* sides, std::ptrdiff_t stride, int own, int last, int* found) {
  Pack own_side[6];
  for (int row = 0; row < 6; ++row) own_side[row] = splat(sides[row * stride + own]);
  int count = 0;
  for (int first = own + 1; first < last; first += kLanes) {
    const auto gap = [&](int axis) {
      return greater(load(sides + axis * stride + first) - own_side[axis + 3],
                     own_side[axis] - load(sides + (axis + 3) * stride + first));
    };
    unsigned meeting = at_most(greater(greater(gap(0), gap(1)), gap(2)), splat(0));
    for (int box = first; meeting != 0 && box < last; ++box, meeting >>= 1) {
      found[count] = box;
      count += static_cast<int>(meeting & 1U);
    }
  }
  return count;
}

}  // namespace ccmrmp::simd::CCMRMP_ISA

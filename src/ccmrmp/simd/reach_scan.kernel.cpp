#include "ccmrmp/simd/reach_scan.hpp"

#include "ccmrmp/simd/pack.hpp"

namespace ccmrmp::simd::CCMRMP_ISA {
namespace {

template <bool Spatial>
int scan(const Balls balls, int first, int last, const Ball own, int* found) {
  int count = 0;
  const auto step = [&](int i, int lanes) {
    const Pack x = load(balls.x + i, lanes) - own.x, y = load(balls.y + i, lanes) - own.y;
    const Pack z = Spatial ? load(balls.z + i, lanes) - own.z : Pack{};
    const Pack reach = load(balls.radius + i, lanes) + own.radius;
    // Nothing is fused, so that all instruction sets round alike.
    const unsigned touching = at_most(Spatial ? x * x + y * y + z * z : x * x + y * y, reach * reach);
    if (touching == 0) return;
    for (int lane = 0; lane < lanes; ++lane) {
      found[count] = i + lane;
      count += static_cast<int>(touching >> lane & 1U);
    }
  };
  int i = first;
  for (; i + kLanes <= last; i += kLanes) step(i, kLanes);
  if (i < last) step(i, last - i);
  return count;
}

}  // namespace

int scan_reach(const Balls& balls, int first, int last, const Ball& own, int* found) {
  return balls.z == nullptr ? scan<false>(balls, first, last, own, found)
                            : scan<true>(balls, first, last, own, found);
}

}  // namespace ccmrmp::simd::CCMRMP_ISA

#pragma once

namespace ccmrmp {

struct Bracket {
  double low, high;
};

/// Halves an interval about the point at which `is_above` turns from false to true.
template <class Condition>
Bracket bisect(Bracket range, int halvings, const Condition& is_above) {
  for (int halving = 0; halving < halvings; ++halving) {
    const double middle = (range.low + range.high) / 2;
    (is_above(middle) ? range.high : range.low) = middle;
  }
  return range;
}

}  // namespace ccmrmp

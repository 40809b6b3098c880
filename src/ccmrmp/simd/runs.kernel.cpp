#include "ccmrmp/simd/runs.hpp"

#include "ccmrmp/simd/pack.hpp"

namespace ccmrmp::simd::CCMRMP_ISA {
namespace {

template <class Mask>
void add_where(Mask mask, double* count) {
  store(count, load(count) + (mask ? splat(1) : splat(0)));
}

template <int Count>
void combine_few(const RowTerm* terms, double constant, int width, double* out) {
  RowTerm few[Count];
  std::memcpy(few, terms, sizeof few);
  for (int block = 0; block < width; block += kRunsPerBlock) {
    for (int lane = 0; lane < kRunsPerBlock; lane += kLanes) {
      Pack sum = splat(constant);
      for (const RowTerm& term : few)
        sum = multiply_add(load(term.row + block + lane), splat(term.factor), sum);
      store(out + block + lane, sum);
    }
  }
}

/// to += factors · row, for one block of runs.
void add_products(const Pack* factors, const double* __restrict row, double* __restrict to) {
  for (int lane = 0; lane < kRunsPerBlock; lane += kLanes) {
    store(to + lane, multiply_add(factors[lane / kLanes], load(row + lane), load(to + lane)));
  }
}

template <int Dim>
void count_near_box_in(const double* const* __restrict point, const double* __restrict low,
                       const double* __restrict high, double radius, int width, double* __restrict count) {
  for (int run = 0; run < width; run += kLanes) {
    Pack squared = splat(0);
    for (int axis = 0; axis < Dim; ++axis) {
      const Pack x = load(point[axis] + run),
                 gap = x - lesser(greater(x, splat(low[axis])), splat(high[axis]));
      squared = multiply_add(gap, gap, squared);
    }
    add_where(squared <= radius * radius, count + run);
  }
}

/// `First` says that `out` holds nothing yet.
template <bool First>
void raise_excess(const RowLimit a, const RowLimit b, int width, double* __restrict out) {
  const auto excess = [](const RowLimit& of, int run) {
    const Pack value = multiply_add(load(of.term.row + run), splat(of.term.factor), splat(of.constant));
    return greater(value, -value) - of.limit;
  };
  for (int run = 0; run < width; run += kLanes) {
    const Pack most = greater(excess(a, run), excess(b, run));
    store(out + run, First ? most : greater(most, load(out + run)));
  }
}

}  // namespace

void combine_rows(const RowTerm* terms, int count, double constant, int width, double* out) {
  if (count == 1) return combine_few<1>(terms, constant, width, out);
  if (count == 2) return combine_few<2>(terms, constant, width, out);
  if (count == 3) return combine_few<3>(terms, constant, width, out);
  if (count == 4) return combine_few<4>(terms, constant, width, out);
  for (int run = 0; run < width; run += kLanes) {
    Pack sum = splat(constant);
    for (int t = 0; t < count; ++t) sum = multiply_add(load(terms[t].row + run), splat(terms[t].factor), sum);
    store(out + run, sum);
  }
}

// A block of runs at a time, so that a large covariance passes through the cache once.
void take_reading(const RowReading& reading, int width, double* estimate, double* sigma) {
  constexpr int kPacks = kRunsPerBlock / kLanes;
  const auto [runs, states, copies, cross, variances, available, innovation] = reading;
  for (int block = 0; block < runs; block += kRunsPerBlock) {
    Pack weights[kPacks];
    for (int p = 0, run = block; p < kPacks; ++p, run += kLanes) {
      weights[p] = 1 / load(variances + run);
      if (available != nullptr) weights[p] = load(available + run) > 0 ? weights[p] : splat(0);
    }
    double* entry = sigma + block;
    for (int i = 0; i < states; ++i) {
      Pack gains[kPacks];
      for (int p = 0; p < kPacks; ++p) gains[p] = load(&cross[i * width + block + p * kLanes]) * weights[p];
      for (int copy = 0; copy < copies; ++copy) {
        add_products(gains, &innovation[copy * width + block],
                     &estimate[(copy * states + i) * width + block]);
      }
      for (Pack& gain : gains) gain = -gain;
      for (int j = 0; j <= i; ++j, entry += width) add_products(gains, &cross[j * width + block], entry);
    }
  }
}

void take_scalar_step(const ScalarStep& step, const double* __restrict noise, int width,
                      double* __restrict error, double* __restrict estimate) {
  const auto [keep, push, process, trust, gain, sensor] = step;
  for (int run = 0; run < width; run += kLanes) {
    const Pack before = load(estimate + run);
    const Pack moved = multiply_add(load(error + run), splat(keep),
                                    multiply_add(before, splat(push), load(noise + run) * process));
    store(error + run, moved);
    store(estimate + run,
          multiply_add(moved, splat(gain),
                       multiply_add(before, splat(trust), load(noise + width + run) * sensor)));
  }
}

// Two at a time. The last of an odd number is paired with itself.
void greatest_excess(const RowLimit* limits, int count, int width, double* out) {
  raise_excess<true>(limits[0], limits[count > 1 ? 1 : 0], width, out);
  for (int i = 2; i < count; i += 2)
    raise_excess<false>(limits[i], limits[i + 1 < count ? i + 1 : i], width, out);
}

void clipping_change(double limit, int width, double* row) {
  for (int run = 0; run < width; run += kLanes) {
    const Pack wanted = load(row + run);
    store(row + run, lesser(greater(wanted, splat(-limit)), splat(limit)) - wanted);
  }
}

void count_near_box(const double* const* point, int dim, const double* low, const double* high, double radius,
                    int width, double* count) {
  if (dim == 2) return count_near_box_in<2>(point, low, high, radius, width, count);
  count_near_box_in<3>(point, low, high, radius, width, count);
}

void count_near_each_other(const double* const* a, const double* const* b, int dim, const double* offset,
                           double radius, int width, double* count_a, double* count_b) {
  for (int run = 0; run < width; run += kLanes) {
    Pack squared = splat(0);
    for (int axis = 0; axis < dim; ++axis) {
      const Pack gap = offset[axis] + load(a[axis] + run) - load(b[axis] + run);
      squared = multiply_add(gap, gap, squared);
    }
    add_where(squared <= radius * radius, count_a + run);
    add_where(squared <= radius * radius, count_b + run);
  }
}

void count_sharp_manoeuvres(const double* before, const double* after, double change, double cosine,
                            double standstill, int width, double* count) {
  for (int run = 0; run < width; run += kLanes) {
    const Pack ax = load(before + run), ay = load(before + width + run);
    const Pack bx = load(after + run), by = load(after + width + run);
    const Pack from = root(ax * ax + ay * ay), to = root(bx * bx + by * by);
    const Pack turn = from * to > standstill ? cosine * from * to - (ax * bx + ay * by) : splat(0);
    add_where(greater(greater(from - to, to - from) - change, turn) > 0, count + run);
  }
}

void row_range(const double* row, int width, double* low, double* high) {
  Pack least = load(row), most = least;
  for (int run = 0; run < width; run += 2 * kLanes) {
    const Pack a = load(row + run), b = load(row + run + kLanes);
    least = lesser(least, lesser(a, b));
    most = greater(most, greater(a, b));
  }
  double lanes[2][kLanes];
  store(lanes[0], least);
  store(lanes[1], most);
  double lowest = row[0], highest = row[0];
  for (int lane = 0; lane < kLanes; ++lane) {
    lowest = lanes[0][lane] < lowest ? lanes[0][lane] : lowest;
    highest = lanes[1][lane] > highest ? lanes[1][lane] : highest;
  }
  *low = lowest;
  *high = highest;
}

int count_positive(const double* row, int runs) {
  Pack counts = splat(0);
  int run = 0;
  for (; run + kLanes <= runs; run += kLanes) counts += load(row + run) > 0 ? splat(1) : splat(0);
  double lanes[kLanes], count = 0;
  store(lanes, counts);
  for (const double lane : lanes) count += lane;
  for (; run < runs; ++run) count += row[run] > 0 ? 1 : 0;
  return static_cast<int>(count);
}

}  // namespace ccmrmp::simd::CCMRMP_ISA

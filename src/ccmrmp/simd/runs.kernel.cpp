#include "ccmrmp/simd/runs.hpp"

#include "ccmrmp/simd/pack.hpp"

namespace ccmrmp::simd::CCMRMP_ISA {
namespace {

constexpr std::uint64_t kBitsOfOne = 0x3FF0000000000000, kFraction = 0x000FFFFFFFFFFFFF;

template <class To, class From>
To same_bits(const From& from) {
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

Bits rotate(Bits x, unsigned by) { return (x << by) | (x >> (64 - by)); }

/// xoroshiro128++ (Blackman and Vigna 2021).
Bits next_bits(std::uint64_t* first, std::uint64_t* second) {
  Bits a, b;
  std::memcpy(&a, first, sizeof a);
  std::memcpy(&b, second, sizeof b);
  const Bits result = rotate(a + b, 17) + a;
  b ^= a;
  a = rotate(a, 49) ^ b ^ (b << 21U);
  b = rotate(b, 28);
  std::memcpy(first, &a, sizeof a);
  std::memcpy(second, &b, sizeof b);
  return result;
}

/// To 1e-9, from x = m 2^e with m near 1, and log m = 2 atanh((m − 1) / (m + 1)).
Pack logarithm(Pack x) {
  constexpr std::uint64_t kBitsOfRootHalf = 0x3FE6A09E667F3BCD, kBitsOfTwoTo52 = 0x4330000000000000;
  constexpr double kAtanh[] = {2. / 9, 2. / 7, 2. / 5, 2. / 3, 2};
  const Bits shifted = same_bits<Bits>(x) + (kBitsOfOne - kBitsOfRootHalf);
  const Pack exponent = same_bits<Pack>((shifted >> 52U) | kBitsOfTwoTo52) - (0x1p52 + 1023);
  const Pack mantissa = same_bits<Pack>((shifted & kFraction) + kBitsOfRootHalf);
  const Pack ratio = (mantissa - 1) / (mantissa + 1);
  return multiply_add(exponent, splat(0.6931471805599453), ratio * polynomial(kAtanh, ratio * ratio));
}

template <class Mask>
void add_where(Mask mask, double* count) {
  store(count, load(count) + (mask ? splat(1) : splat(0)));
}

template <int Count>
void combine_few(const RowTerm* terms, double constant, int width, double* out) {
  RowTerm few[Count];
  std::memcpy(few, terms, sizeof few);
  for (int run = 0; run < width; run += kLanes) {
    Pack sum = splat(constant);
    for (const RowTerm& term : few) sum = multiply_add(load(term.row + run), splat(term.factor), sum);
    store(out + run, sum);
  }
}

}  // namespace

// Box and Muller (1958). Of one draw, 40 bits give the radius, which so reaches 7.4, and 24 the angle.
void draw_normals(std::uint64_t* state, int rows, int width, double* out) {
  constexpr double kSine[] = {1. / 6227020800, -1. / 39916800, 1. / 362880, -1. / 5040, 1. / 120, -1. / 6, 1};
  constexpr double kCosine[] = {1. / 479001600, -1. / 3628800, 1. / 40320, -1. / 720, 1. / 24, -1. / 2, 1};
  for (int row = 0; row < rows; row += 2) {
    double* const first = &out[row * width];
    double* const second = first + width;
    // Two short loops overlap better in the processor than one long chain.
    for (int run = 0; run < width; run += kLanes) {
      const Bits bits = next_bits(state + run, state + width + run);
      const Pack uniform = 2 - same_bits<Pack>(((bits >> 24U) << 12U) | kBitsOfOne);
      store(first + run, -2 * logarithm(uniform));
      store(second + run, same_bits<Pack>(((bits << 28U) & kFraction) | kBitsOfOne));
    }
    for (int run = 0; run < width; run += kLanes) {
      const Pack radius = root(load(first + run));
      const Pack half = (load(second + run) - 1.5) * 3.141592653589793;
      const Pack sine = half * polynomial(kSine, half * half), cosine = polynomial(kCosine, half * half);
      const Pack scaled = 2 * radius * sine;
      store(first + run, multiply_add(-scaled, sine, radius));
      store(second + run, scaled * cosine);
    }
  }
}

void combine_rows(const RowTerm* terms, int count, double constant, int width, double* out) {
  if (count == 1) return combine_few<1>(terms, constant, width, out);
  if (count == 2) return combine_few<2>(terms, constant, width, out);
  if (count == 3) return combine_few<3>(terms, constant, width, out);
  for (int run = 0; run < width; run += kLanes) {
    Pack sum = splat(constant);
    for (int t = 0; t < count; ++t) sum = multiply_add(load(terms[t].row + run), splat(terms[t].factor), sum);
    store(out + run, sum);
  }
}

void take_reading(const RowReading& reading, int width, double* estimate, double* sigma) {
  const auto [states, copies, cross, variances, least, available, innovation] = reading;
  for (int run = 0; run < width; run += kLanes) {
    const Pack variance = load(variances + run);
    Pack weight = variance > load(least + run) ? 1 / variance : splat(0);
    if (available != nullptr) weight = load(available + run) > 0 ? weight : splat(0);
    double* entry = sigma + run;
    for (int i = 0; i < states; ++i) {
      const Pack gain = load(&cross[i * width + run]) * weight;
      for (int copy = 0; copy < copies; ++copy) {
        double* const mean = &estimate[(copy * states + i) * width + run];
        store(mean, multiply_add(gain, load(&innovation[copy * width + run]), load(mean)));
      }
      for (int j = 0; j <= i; ++j, entry += width) {
        store(entry, multiply_add(-gain, load(&cross[j * width + run]), load(entry)));
      }
    }
  }
}

void count_near_box(const double* const* point, int dim, const double* low, const double* high, double radius,
                    int width, double* count) {
  for (int run = 0; run < width; run += kLanes) {
    Pack squared = splat(0);
    for (int axis = 0; axis < dim; ++axis) {
      const Pack x = load(point[axis] + run), gap = greater(greater(low[axis] - x, x - high[axis]), splat(0));
      squared = multiply_add(gap, gap, squared);
    }
    add_where(squared <= radius * radius, count + run);
  }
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
  for (int run = kLanes; run < width; run += kLanes) {
    least = lesser(least, load(row + run));
    most = greater(most, load(row + run));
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

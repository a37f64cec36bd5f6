// exp, log and pow that give the same bits on every system. Those of C libraries differ in the last
// bit, and that bit decides between codes that tie. These use only + - * /, which IEEE 754 defines
// exactly, and are accurate to 0.51 ulp.
//
// They are table-driven. log splits x into 2^octave (1 + step / 128) (1 + r), exp splits its result
// into 2^(steps / 128) e^r, and a short Taylor series handles the small r.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

#include "compiler.hpp"

namespace prefixcode::elementary {
namespace detail {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// A double-double: the unevaluated sum of two doubles, the second far smaller. It has about 106
// bits.
struct Pair {
  double high, low;
};

// Knuth's TwoSum.
inline Pair exact_sum(double x, double y) {
  const double sum = x + y, of_y = sum - x;
  return {sum, (x - (sum - of_y)) + (y - of_y)};
}

// Veltkamp's split into two halves of 26 bits, whose products are exact.
inline Pair halves(double x) {
  const double spread = x * (0x1p27 + 1), high = spread - (spread - x);
  return {high, x - high};
}

// Dekker's product, which needs no fused multiply-add.
inline Pair exact_product(double x, double y) {
  const Pair a = halves(x), b = halves(y);
  const double product = x * y;
  return {product, ((a.high * b.high - product) + a.high * b.low + a.low * b.high) + a.low * b.low};
}

inline Pair plus(Pair x, Pair y) {
  const Pair sum = exact_sum(x.high, y.high);
  return exact_sum(sum.high, sum.low + x.low + y.low);
}

inline Pair times(Pair x, Pair y) {
  const Pair product = exact_product(x.high, y.high);
  return exact_sum(product.high, product.low + x.high * y.low + x.low * y.high);
}

inline Pair over(Pair x, double y) {
  const double first = x.high / y;
  return exact_sum(first, plus(x, exact_product(-first, y)).high / y);
}

// Rounds `high` to a multiple of 2^-42, so that small multiples of it and their sums are exact.
inline Pair coarse(Pair x) {
  constexpr double kCoarseRounder = 0x1.8p10;  // its ulp is 2^-42
  const double high = (x.high + kCoarseRounder) - kCoarseRounder;
  return {high, (x.high - high) + x.low};
}

// ln(above / below) as 2 artanh((above - below) / (above + below)), for ratios from 1/2 to 2.
inline Pair log_by_series(double above, double below) {
  const Pair ratio = over({above - below, 0}, above + below), square = times(ratio, ratio);
  Pair sum{0, 0};
  for (int k = 51; k > 0; k -= 2) sum = plus(over({2, 0}, k), times(sum, square));
  return times(sum, ratio);
}

constexpr int kSteps = 128;  // to each octave

// 1 for the steps above the square root of 2 (step 53), and else 0. Counting those from the next
// octave avoids cancellation for x just below 1.
inline uint64_t extra_octave(uint64_t step) { return (step + kSteps - 54) / kSteps; }

struct Tables {
  std::array<double, kSteps + 1> inverses;  // near those of 1 + step / 128, with 8 bits
  std::array<Pair, kSteps + 1> logs;        // of 2^-extra_octave(step) / inverse
  std::array<Pair, kSteps> powers;          // 2^(step / 128)
  Pair ln2, ln2_a_step;

  PREFIXCODE_COLD Tables() {
    const Pair exact_ln2 = log_by_series(2, 1), step_size = over(exact_ln2, kSteps);
    ln2 = coarse(exact_ln2), ln2_a_step = coarse(step_size);
    for (int step = 0; step <= kSteps; ++step) {
      const double inverse = std::floor(256.0 * kSteps / (kSteps + step) + 0.5) / 256;
      inverses[step] = inverse;
      logs[step] = coarse(log_by_series(1, inverse * (1 + extra_octave(step))));
    }
    Pair root{1, 0};
    for (int k = 12; k > 0; --k) root = plus({1, 0}, over(times(root, step_size), k));
    powers[0] = {1, 0};
    for (int step = 1; step < kSteps; ++step) powers[step] = times(powers[step - 1], root);
  }
};
inline const Tables tables;

inline double from_bits(uint64_t bits) {
  double x;
  std::memcpy(&x, &bits, sizeof x);
  return x;
}

inline uint64_t bits_of(double x) {
  uint64_t bits;
  std::memcpy(&bits, &x, sizeof bits);
  return bits;
}

// Adding this rounds to a whole number, which the low bits of the sum then hold. That converts
// between doubles and 64-bit integers, for which AVX2 has no instruction.
constexpr double kRounder = 0x1.8p52;

// The logarithm and the exponential come in stages that have no branch, so that `pow_each` of
// construct/powers.hpp can run each stage on many numbers at a time.

// ln x = base + ln(1 + r), where r is small.
struct ReducedLog {
  Pair base;
  double r;
};

// Of x 2^shift, for a positive normal x.
inline ReducedLog reduce_log(double x, int shift) {
  const uint64_t bits = bits_of(x), one = uint64_t{1023} << 52, fraction = bits << 12 >> 12;
  const uint64_t step = ((fraction >> 44) + 1) >> 1;
  const double octave =
      from_bits(bits_of(kRounder) + (bits >> 52) + extra_octave(step)) - (kRounder + 1023 - shift);
  const double inverse = tables.inverses[step];
  // r is below 2^-7 and a multiple of 2^-60, so it is exact.
  const double whole = from_bits(one | fraction), head = from_bits(one | fraction >> 26 << 26);
  return {{octave * tables.ln2.high + tables.logs[step].high,
           octave * tables.ln2.low + tables.logs[step].low},
          (head * inverse - 1) + (whole - head) * inverse};
}

inline Pair finish_log(ReducedLog reduced) {
  const double r = reduced.r;
  const Pair square = exact_product(r, r);
  const double s = square.high;
  const double odd = 1.0 / 3 + s * (1.0 / 5 + s * (1.0 / 7 + s * (1.0 / 9)));
  const double even = 1.0 / 4 + s * (1.0 / 6 + s * (1.0 / 8 + s * (1.0 / 10)));
  const Pair first = exact_sum(reduced.base.high, r);
  const Pair second = exact_sum(first.high, -0.5 * s);
  const double rest =
      reduced.base.low + (first.low + second.low) + (s * (r * odd - s * even) - 0.5 * square.low);
  const double sum = second.high + rest;
  return {sum, rest - (sum - second.high)};
}

// For a positive finite x, to about 68 bits.
inline Pair long_log(double x) {
  return finish_log(x < 0x1p-1022 ? reduce_log(x * 0x1p52, -52) : reduce_log(x, 0));
}

// y times a logarithm. Its `low` may overflow where its `high` is far beyond the range of exp.
inline Pair scale_log(Pair log, double y) {
  const Pair product = exact_product(y, log.high);
  return {product.high, product.low + y * log.low};
}

constexpr double kExpRange = 746;  // e^x is 0 or infinite from here on

// e^x = 2^(biased / 128 - 2046) (1 + head + tail). The bias keeps the count positive.
struct ReducedExp {
  uint64_t biased;
  double head, tail;
};

inline ReducedExp reduce_exp(Pair x) {
  const double rounded = x.high * (kSteps / 0.6931471805599453) + kRounder;
  const double steps = rounded - kRounder;
  const double head = x.high - steps * tables.ln2_a_step.high;  // exact
  const double tail = x.low - steps * tables.ln2_a_step.low;
  const double r = head + tail, s = r * r;
  const double rest =
      s * ((0.5 + r * (1.0 / 6)) + s * (1.0 / 24 + r * (1.0 / 120) + s * (1.0 / 720)));
  return {bits_of(rounded) - bits_of(kRounder) + 2 * 1023 * kSteps, head, tail + rest};
}

inline double finish_exp(ReducedExp x) {
  const Pair& power = tables.powers[x.biased % kSteps];
  const double result = power.high + (power.high * x.head + (power.high * x.tail + power.low));
  // In two factors, each of which is a normal double.
  const uint64_t octaves = x.biased / kSteps;
  return result * from_bits(octaves / 2 << 52) * from_bits((octaves - octaves / 2) << 52);
}

inline double long_exp(Pair x) {
  if (!(std::abs(x.high) < kExpRange)) return x.high < 0 ? 0 : x.high * kInfinity;
  return finish_exp(reduce_exp(x));
}

inline bool is_ordinary(double x) { return x > 0 && x < kInfinity; }

}  // namespace detail

PREFIXCODE_NO_INLINE inline double exp(double x) { return detail::long_exp({x, 0}); }

// The C libraries do agree on 0, negative numbers, infinity and NaN.
PREFIXCODE_NO_INLINE inline double log(double x) {
  return detail::is_ordinary(x) ? detail::long_log(x).high : std::log(x);
}

inline double log2(double x) {
  if (!detail::is_ordinary(x)) return std::log2(x);
  return detail::times(detail::long_log(x), {0x1.71547652b82fep0, 0x1.777d0ffda0d24p-56}).high;
}

// Within one unit in the last place.
inline double log1p(double x) {
  const detail::Pair sum = detail::exact_sum(1, x);
  if (!detail::is_ordinary(sum.high)) return std::log1p(x);
  const detail::Pair log = detail::long_log(sum.high);
  return log.high + (log.low + sum.low / sum.high);
}

// For x >= 0.
PREFIXCODE_NO_INLINE inline double pow(double x, double y) {
  if (!detail::is_ordinary(x) || x == 1) return std::pow(x, y);
  return detail::long_exp(detail::scale_log(detail::long_log(x), y));
}

inline double exp2(double x) { return pow(2, x); }

}  // namespace prefixcode::elementary

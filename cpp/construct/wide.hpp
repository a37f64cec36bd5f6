// Software floating point with a 64-bit exponent, for the searches that do many additions per leaf.
// It has the range of logarithms, but a sum needs no exp or log.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "../buffer.hpp"
#include "../compiler.hpp"
#include "../elementary.hpp"
#include "algebras.hpp"

namespace prefixcode {

// The algebra radix^d (x + y), on positive numbers mantissa * 2^(exponent - 62). Results are
// truncated.
struct WidePower {
  static constexpr int kPoint = 62;
  struct Value {
    uint64_t mantissa;  // from 2^62 to below 2^63, so that a sum of two fits
    int64_t exponent;
  };
  Value growth;

  static Value power_of_two(double bits) {
    const double whole = std::floor(bits);
    return carried(static_cast<uint64_t>(std::ldexp(elementary::exp2(bits - whole), kPoint)),
                   static_cast<int64_t>(whole));
  }

  bool less(Value x, Value y) const { return x.exponent - (x.mantissa < y.mantissa) < y.exponent; }
  Value add(Value x, Value y) const {
    const int64_t top = std::max(x.exponent, y.exponent);
    return carried(aligned(x, top) + aligned(y, top), top);
  }
  Value grow(Value x) const {
    const uint128_t product = uint128_t{x.mantissa} * growth.mantissa;
    return carried(static_cast<uint64_t>(product >> kPoint), x.exponent + growth.exponent);
  }

 private:
  static uint64_t aligned(Value x, int64_t exponent) {
    return x.mantissa >> std::min<int64_t>(exponent - x.exponent, 63);
  }
  static Value carried(uint64_t mantissa, int64_t exponent) {
    const int carry = static_cast<int>(mantissa >> 63);
    return {mantissa >> carry, exponent + carry};
  }
};

// Converts the logarithms in `items` to `wide`, and returns their algebra. A tree is no deeper than
// the larger of `depth` and its number of leaves.
PREFIXCODE_NO_INLINE inline WidePower without_logarithms(const Logarithm& algebra,
                                                         const Buffer<double>& items, size_t depth,
                                                         Buffer<WidePower::Value>& wide) {
  constexpr double kLn2 = 0.6931471805599453;
  // No logarithm gets further from 0 than this.
  double reach = 0;
  for (const double log : items) reach = std::max(reach, std::abs(log));
  reach += static_cast<double>(std::max(depth, items.size())) * std::abs(algebra.step);
  // A huge d is lowered until the exponents fit. A sum then exceeds its largest term by a few parts
  // in 2^61 of the reach, which is below the precision of a double of that size.
  const double bits_per_unit = std::min(algebra.sharpness / kLn2, 0x1p61 / reach);
  const auto widen = [=](double log) { return WidePower::power_of_two(log * bits_per_unit); };
  wide = Buffer<WidePower::Value>(items.size());
  std::transform(items.begin(), items.end(), wide.begin(), widen);
  return {widen(algebra.step)};
}

}  // namespace prefixcode

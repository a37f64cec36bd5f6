// Raising many numbers to one power, several times as fast as calling pow for each.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "../compiler.hpp"
#include "../cpu.hpp"
#include "../elementary.hpp"

namespace prefixcode {

namespace staged {

constexpr size_t kBatch = 128;  // few enough that the intermediate arrays stay in the L1 cache

// Whether all the numbers are within a factor of 2^octaves of 1. If so, elementary::pow takes none
// of its special cases, except for 1^y, where the stages give the same result. Like `survey`, this
// only ORs sign bits, so that it vectorises.
inline bool is_plain(const double* numbers, size_t size, uint64_t octaves) {
  const uint64_t low = (1023 - octaves) << 52, high = (1023 + octaves) << 52;
  uint64_t outside = 0;
  for (size_t i = 0; i < size; ++i) {
    const uint64_t bits = elementary::detail::bits_of(numbers[i]);
    outside |= (bits - low) | (high - bits);
  }
  return outside >> 63 == 0;
}

// One power is a dependency chain of about a hundred operations. Here each loop takes all the
// numbers through one short stage, so the chains overlap and vectorise. Every number gets the same
// operations in the same order as in elementary::pow, and so the same result.
inline void pow(double* numbers, size_t size, double exponent) {
  using namespace elementary::detail;
  double high[kBatch], low[kBatch], rest[kBatch];
  uint64_t biased[kBatch];
  for (size_t i = 0; i < size; ++i) {
    const ReducedLog reduced = reduce_log(numbers[i], 0);
    high[i] = reduced.base.high;
    low[i] = reduced.base.low;
    rest[i] = reduced.r;
  }
  for (size_t i = 0; i < size; ++i) {
    const Pair log = finish_log({{high[i], low[i]}, rest[i]});
    high[i] = log.high;
    low[i] = log.low;
  }
  for (size_t i = 0; i < size; ++i) {
    const Pair scaled = scale_log({high[i], low[i]}, exponent);
    high[i] = scaled.high;
    low[i] = scaled.low;
  }
  for (size_t i = 0; i < size; ++i) {
    const ReducedExp reduced = reduce_exp({high[i], low[i]});
    biased[i] = reduced.biased;
    high[i] = reduced.head;
    low[i] = reduced.tail;
  }
  // Not straight into `numbers`: the compiler must assume that those alias the tables.
  for (size_t i = 0; i < size; ++i) rest[i] = finish_exp({biased[i], high[i], low[i]});
  std::copy_n(rest, size, numbers);
}

}  // namespace staged

// Replaces each number x by elementary::pow(x, exponent), bit for bit.
PREFIXCODE_NO_INLINE inline void pow_each(double* numbers, size_t size, double exponent) {
  // Within this many octaves of 1, a number is normal and its power is in the range of exp.
  const double octaves = 1022 / std::max(std::abs(exponent), 1.0);
  in_vectors([=] {
    for (size_t done = 0; done < size; done += staged::kBatch) {
      double* const batch = numbers + done;
      const size_t count = std::min(staged::kBatch, size - done);
      if (octaves >= 1 && staged::is_plain(batch, count, static_cast<uint64_t>(octaves))) {
        staged::pow(batch, count, exponent);
      } else {
        for (size_t i = 0; i < count; ++i) batch[i] = elementary::pow(batch[i], exponent);
      }
    }
  });
}

// A table-driven power of positive normal doubles. It is faster still once its tables are built,
// but accurate only to about 1e-14.
//
// x = 2^e m (1 + t), where m has 10 bits after the point. Tables give the powers of the first two
// factors, and the binomial series that of the third.
class PowerTable {
 public:
  static constexpr double kLargestExponent = 16;  // the series' first missing term is then 7e-15
  static constexpr size_t kMinToRepay = 16384;

  PREFIXCODE_NO_INLINE explicit PowerTable(double exponent) {
    for (size_t e = 0; e < of_two_.size(); ++e) {
      of_two_[e] = elementary::pow(std::ldexp(1.0, static_cast<int>(e) - 1023), exponent);
    }
    for (size_t i = 0; i < kHeads; ++i) {
      const double head = 1 + static_cast<double>(i) / kHeads;
      heads_[i] = {elementary::pow(head, exponent), 0x1p-52 / head};
    }
    double term = 1;
    for (size_t k = 0; k < terms_.size(); ++k) terms_[k] = term *= (exponent - k) / (k + 1);
  }

  double operator()(double x) const {
    uint64_t bits;
    std::memcpy(&bits, &x, sizeof bits);
    const Head& head = heads_[bits >> kTailBits & (kHeads - 1)];
    const double t = static_cast<int64_t>(bits & ((uint64_t{1} << kTailBits) - 1)) * head.unit;
    const auto& c = terms_;
    const double series = t * (c[0] + t * (c[1] + t * (c[2] + t * (c[3] + t * c[4]))));
    return of_two_[bits >> 52] * head.power * (1 + series);
  }

 private:
  static constexpr size_t kHeads = 1024, kTailBits = 42;
  struct Head {
    double power, unit;  // the second is t for a tail of 1
  };
  std::array<double, 2048> of_two_;
  std::array<Head, kHeads> heads_;
  std::array<double, 5> terms_;
};

}  // namespace prefixcode

// The innermost loop of the cubic interval search on WidePower numbers, done in plain doubles.
//
// Each split of an interval adds the score of a prefix to that of a suffix. For d < 0 the best sum
// is at least 1/n of the largest of these scores, so doubles that are scaled to that score hold
// every bit that can affect the choice.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "../compiler.hpp"
#include "wide.hpp"

namespace prefixcode {

// Calls visit(first, width) for the widths 2 ... widest, each interval after those inside it. This
// is cache blocking: a band of widths advances together, since they read the same scores.
template <class Poll, class Visit>
void in_bands(size_t leaves, size_t widest, const Poll& poll, const Visit& visit) {
  constexpr size_t kBand = 16;
  for (size_t narrowest = 2; narrowest <= widest; narrowest += kBand) {
    poll();
    for (size_t end = narrowest; end <= leaves; ++end) {
      const size_t most = std::min({narrowest + kBand - 1, widest, end});
      for (size_t width = narrowest; width <= most; ++width) visit(end - width, width);
    }
  }
}

class ScaledSplits {
 public:
  PREFIXCODE_NO_INLINE explicit ScaledSplits(size_t leaves) : starting_(leaves), ending_(leaves) {
    for (size_t i = 0; i < leaves; ++i) {
      starting_[i].terms.reserve(leaves - 1 - i);
      ending_[i].terms.reserve(i);
    }
  }

  // The width of the left part in the best split of the leaves first ... last, given the scores
  // without the last leaf and without the first. Must have been called for all narrower intervals.
  template <bool kMaximise>
  size_t best(size_t first, size_t last, WidePower::Value head, WidePower::Value tail) {
    Scores &left = starting_[first], &right = ending_[last];
    left.push(head);
    right.push(tail);
    const int64_t scale = std::max(left.scale, right.scale);
    const double sign = kMaximise ? -1 : 1;
    const double left_factor = sign * power(left.scale - scale);
    const double right_factor = sign * power(right.scale - scale);
    const size_t splits = last - first;
    const auto sum = [&](size_t k) {
      return left_factor * left.terms[k] + right_factor * right.terms[splits - 1 - k];
    };
    // Only the minimum of each block of four is compared with the best so far, which shortens the
    // dependency chain. The last loop finds its position within the block.
    double lowest = sum(0);
    size_t found = 0, k = 1;
    for (; k + 4 <= splits; k += 4) {
      const double block = std::min(std::min(sum(k), sum(k + 1)), std::min(sum(k + 2), sum(k + 3)));
      if (block < lowest) {
        lowest = block;
        found = k;
      }
    }
    for (; k < splits; ++k) {
      if (sum(k) < lowest) {
        lowest = sum(k);
        found = k;
      }
    }
    while (lowest < sum(found)) ++found;
    return found + 1;
  }

 private:
  // A term may lie this many bits above its scale. What lies kLostBits below becomes 0: it is far
  // under the rounding error, and no product of two numbers that are kept is subnormal.
  static constexpr int64_t kHeadroomBits = 128, kLostBits = 300;

  static double power(int64_t bits) {
    return bits < -kLostBits ? 0 : std::ldexp(1.0, static_cast<int>(bits));
  }

  // The scores of the intervals that share one end, by ascending width, in units of 2^scale. The
  // largest is at least 1.
  struct Scores {
    std::vector<double> terms;
    int64_t scale = 0;
    size_t zeros = 0;  // this many terms at the front are known to be 0

    void push(WidePower::Value score) {
      if (terms.empty() || score.exponent - scale > kHeadroomBits) rescale(score.exponent);
      const double mantissa = std::ldexp(static_cast<double>(score.mantissa), -WidePower::kPoint);
      terms.push_back(mantissa * power(score.exponent - scale));
    }
    void rescale(int64_t exponent) {
      const double factor = terms.empty() ? 0 : power(scale - exponent), lost = power(-kLostBits);
      for (size_t k = zeros; k < terms.size(); ++k) {
        terms[k] = terms[k] * factor < lost ? 0 : terms[k] * factor;
      }
      while (zeros < terms.size() && terms[zeros] == 0) ++zeros;
      scale = exponent;
    }
  };

  std::vector<Scores> starting_, ending_;
};

}  // namespace prefixcode

// The Huffman algebras: the rules by which each objective merges subtrees. Each has an order
// (`less`), a way to combine siblings (`add`), and the effect of moving them one level deeper
// (`grow`). The parent of x and y is grow(add(x, y)).
//
// b and d are the parameters of the objective, as in docs/paper.md: a leaf's weight is a power of
// its probability that depends on both, and each level multiplies it by the *growth* radix^d.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

#include "../compiler.hpp"
#include "../elementary.hpp"

namespace prefixcode {

// Huffman's own algebra on integers. The caller picks a type in which no sum overflows.
template <class Integer>
struct Sum {
  using Value = Integer;
  bool less(Value x, Value y) const { return x < y; }
  Value add(Value x, Value y) const { return x + y; }
  Value grow(Value x) const { return x; }
};

// radix^d (x + y) on doubles, for weights whose range is known to be safe.
struct Power {
  using Value = double;
  double growth;
  bool less(Value x, Value y) const { return x < y; }
  Value add(Value x, Value y) const { return x + y; }
  Value grow(Value x) const { return growth * x; }
};

// The same on ln(weight) / sharpness. Dividing by the sharpness keeps values small at huge d.
struct Logarithm {
  using Value = double;
  double step;
  double sharpness;
  bool less(Value x, Value y) const { return x < y; }
  Value add(Value x, Value y) const {
    const double gap = sharpness * std::abs(x - y);
    constexpr double kNegligibleGap = 40;  // e^-40 is below the rounding error of 1
    if (gap > kNegligibleGap) return std::max(x, y);
    return std::max(x, y) + elementary::log(1 + elementary::exp(-gap)) / sharpness;
  }
  Value grow(Value x) const { return x + step; }
};

// The paper's pairs for d = infinity (minimax). `height` is the maximum pointwise redundancy in a
// subtree, and `mass` is the total weight of the leaves that reach it, which breaks ties.
template <class Number>
struct Peaks {
  struct Value {
    Number height, mass;
  };
  bool less(const Value& x, const Value& y) const {
    const bool lower = x.height < y.height, level = x.height == y.height, lighter = x.mass < y.mass;
    return lower | (level & lighter);  // with no branch
  }
  Value add(const Value& x, const Value& y) const {
    if (x.height == y.height) return {x.height, x.mass + y.mass};
    return x.height < y.height ? y : x;
  }
};

// Heights are logarithms, so a level adds to them.
struct LogPeaks : Peaks<double> {
  double step;
  Value grow(const Value& x) const { return {x.height + step, x.mass}; }
};

// Heights are integer counts, so a level multiplies them. Only subtrees that lose every
// comparison can reach the ceiling.
struct CountPeaks : Peaks<uint128_t> {
  unsigned radix;
  Value grow(const Value& x) const {
    constexpr uint128_t kCeiling = uint128_t{1} << 119;
    return {std::min(x.height * radix, kCeiling), x.mass};
  }
};

// Peaks for binary minimax at b = 0, packed into 64 bits: the bits of a normal double (the height),
// and then a flag for mass == height. A leaf has the flag, and no subtree has more mass than
// height, so the flag decides every tie between a leaf and a subtree. It cannot order two subtrees.
//
// `add` keeps the flag only if both values are equal. `grow` doubles the height by adding 1 to its
// exponent, and then equal masses have doubled too.
struct FlaggedPeaks {
  using Value = uint64_t;
  static Value leaf(double weight) {
    Value bits;
    std::memcpy(&bits, &weight, sizeof bits);
    return bits << 1 | 1;
  }
  bool less(Value x, Value y) const { return x < y; }
  Value add(Value x, Value y) const { return std::max(x, y) & ~Value{x != y}; }
  Value grow(Value x) const { return x + (Value{1} << std::numeric_limits<double>::digits); }
};

}  // namespace prefixcode

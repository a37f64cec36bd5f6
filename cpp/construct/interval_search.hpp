// The optimal alphabetic (order-preserving) tree, with or without a length limit, by dynamic
// programming over intervals of leaves, as for optimal binary search trees.
//
// An interval's score is its total weight plus the grown sum of the scores of its two parts, at the
// best split. For the weights 3 1 2 and a growth of 1:
//
//   width 1   3   1   2
//   width 2     8   6        (3 + 1) + 3 + 1, and (1 + 2) + 1 + 2
//   width 3       15         6 + min(3 + 6, 8 + 2), so the split is 3 | 1 2
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "../buffer.hpp"
#include "../compiler.hpp"
#include "scaled_splits.hpp"

namespace prefixcode {

// With g the growth per level, a tree's score is the sum of w (1 + g + ... + g^depth). That ranks
// trees as the objective does, and loses no precision as g nears 1. For d < -1 that sum hides the
// differences, so the score is the weight of the root, which is maximised.
enum class Penalty {
  kConvex,   // d >= 0: the best split moves right as the interval does (Knuth's speed-up)
  kConcave,  // -1 <= d < 0: every split is tried
  kSteep,    // d < -1: every split is tried, and the root is maximised
};

// Where the intervals of a given width start in the triangular table. They are contiguous, so that
// the loops over them run through memory in order.
inline size_t interval_row(size_t n, size_t width) { return (width - 1) * (2 * n - width + 2) / 2; }

// Backtracks through the best splits from the whole interval. `left_widths` is indexed by layer,
// width and first leaf.
PREFIXCODE_NO_INLINE inline void depths_of_splits(const uint16_t* left_widths, size_t n,
                                                  size_t limit, int64_t* lengths) {
  const size_t intervals = interval_row(n, n + 1);
  struct Subtree {
    size_t first, width, depth;
  };
  for (std::vector<Subtree> open{{0, n, 0}}; !open.empty();) {
    const auto [first, width, depth] = open.back();
    open.pop_back();
    if (width == 1) {
      lengths[first] = static_cast<int64_t>(depth);
      continue;
    }
    const size_t layer = limit == 0 ? 0 : limit - 1 - depth;
    const size_t left = left_widths[layer * intervals + interval_row(n, width) + first];
    open.push_back({first, left, depth + 1});
    open.push_back({first + left, width - left, depth + 1});
  }
}

// Finds the best split of every interval of one width. Its left part has min_left ... max_left
// leaves, and parts(i, left) is the score of both parts of interval i. Fills best[i] and choice[i].
// The choices of the intervals that are one leaf narrower lie just before `choice`.
template <Penalty kPenalty, class Algebra, class Parts>
void best_splits(const Algebra& algebra, const Parts& parts, size_t count, size_t min_left,
                 size_t max_left, typename Algebra::Value* best, uint16_t* choice) {
  const auto attempt = [&](size_t i, size_t left, bool is_first) {
    const auto sum = parts(i, left);
    const bool better = is_first || (kPenalty == Penalty::kSteep ? algebra.less(best[i], sum)
                                                                 : algebra.less(sum, best[i]));
    if (!better) return;
    best[i] = sum;
    choice[i] = static_cast<uint16_t>(left);
  };

  const size_t width = min_left + max_left;
  if (kPenalty == Penalty::kConvex && width > 2) {
    // Knuth's speed-up: the split lies between those of the two narrower intervals inside this one.
    const uint16_t* const narrower = choice - (count + 1);
    for (size_t i = 0; i < count; ++i) {
      const size_t from = std::clamp<size_t>(narrower[i], min_left, max_left);
      const size_t to = std::clamp<size_t>(narrower[i + 1] + 1, min_left, max_left);
      const auto [low, high] = std::minmax(from, to);
      for (size_t left = low; left <= high; ++left) attempt(i, left, left == low);
    }
  } else {
    for (size_t left = min_left; left <= max_left; ++left) {
      for (size_t i = 0; i < count; ++i) attempt(i, left, left == min_left);
    }
  }
}

// A `limit` of 0 means none. Needs 2^limit >= leaves.size(), which is at most 65,535.
// Calls `poll` once per width of interval.
template <Penalty kPenalty, class Algebra, class Poll>
void interval_search(const Algebra& algebra, const Buffer<typename Algebra::Value>& leaves,
                     size_t limit, int64_t* lengths, const Poll& poll) {
  using Value = typename Algebra::Value;
  const size_t n = leaves.size(), layers = std::max<size_t>(limit, 1);
  const auto row = [n](size_t width) { return interval_row(n, width); };
  const size_t intervals = row(n + 1);
  // Layer h scores the trees of depth up to h + 1 from those of the layer before. With no limit
  // there is one layer, which reads itself.
  Buffer<Value> score(intervals), shallower(limit == 0 ? 0 : intervals), best(n);
  Buffer<uint16_t> left_widths(layers * intervals);
  std::copy(leaves.begin(), leaves.end(), score.begin());
  if (limit != 0) std::copy(leaves.begin(), leaves.end(), shallower.begin());

  for (size_t layer = 0; layer < layers; ++layer) {
    if (limit != 0) score.swap(shallower);
    const Value* const child = limit == 0 ? score.data() : shallower.data();
    const size_t widest_child = limit == 0 || layer >= 16 ? n : size_t{1} << layer;
    Buffer<Value> total = leaves;  // the weight of the latest interval that starts at each leaf
    uint16_t* const choices = &left_widths[layer * intervals];
    const auto sum_of_parts = [&](size_t i, size_t width, size_t left) {
      return algebra.add(child[row(left) + i], child[row(width - left) + i + left]);
    };
    const auto set_score = [&](size_t i, size_t width, const Value& parts) {
      total[i] = algebra.add(total[i], leaves[i + width - 1]);
      const Value sunk = algebra.grow(parts);
      score[row(width) + i] = kPenalty == Penalty::kSteep ? sunk : algebra.add(total[i], sunk);
    };

    size_t done = 1;  // the intervals up to this width have their scores
    if constexpr (std::is_same_v<Algebra, WidePower> && kPenalty != Penalty::kConvex) {
      done = std::min(n, widest_child + 1);  // up to here the limit rules out no split
      ScaledSplits splits(n);
      in_bands(n, done, poll, [&](size_t i, size_t width) {
        const Value* const narrower = child + row(width - 1) + i;
        const size_t left =
            splits.best<kPenalty == Penalty::kSteep>(i, i + width - 1, narrower[0], narrower[1]);
        choices[row(width) + i] = static_cast<uint16_t>(left);
        set_score(i, width, sum_of_parts(i, width, left));
      });
    }
    for (size_t width = done + 1; width <= std::min(n, 2 * widest_child); ++width) {
      poll();
      const size_t count = n - width + 1, max_left = std::min(width - 1, widest_child);
      const auto parts = [&](size_t i, size_t left) { return sum_of_parts(i, width, left); };
      best_splits<kPenalty>(algebra, parts, count, width - max_left, max_left, best.data(),
                            choices + row(width));
      for (size_t i = 0; i < count; ++i) set_score(i, width, best[i]);
    }
  }

  depths_of_splits(left_widths.data(), n, limit, lengths);
}

}  // namespace prefixcode

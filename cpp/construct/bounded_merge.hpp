// Package-merge with a minimum and a maximum length for each symbol, for a convex cost.
//
// This is the coin collector's problem. Every codeword starts at its minimum length, so the Kraft
// sum exceeds 1 by some *debt*. A *coin* lengthens one codeword by one digit, and repays as much as
// `radix` coins of the level below. The task is to repay at least the debt with the cheapest coins.
// Where the debt is not a whole number of packages, the level's first package is a small one that
// holds just the remainder, and counts as a full one. If it is not chosen, a larger coin repays too
// much, and the code is incomplete.
//
// Take the weights 1, 2, 9 in binary, with at least 2 bits for the last. The start (1, 1, 2) has a
// debt of 1/4. That is one coin from length 1 to 2, so the first package there is the weight 1
// alone, and the lengths are (2, 1, 2).
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>
#include <type_traits>
#include <vector>

#include "../compiler.hpp"
#include "algebras.hpp"
#include "two_queue.hpp"

namespace prefixcode {

// The symbols are in ascending order of weight. Level j holds the codewords of length `shortest` +
// j.
struct Bounds {
  const int64_t *min_length, *max_length;
  size_t size, radix;
  int64_t shortest;
  size_t last;        // the last level
  bool is_unlimited;  // whether the last level also stands for all deeper ones

  int64_t length(size_t level) const { return shortest + static_cast<int64_t>(level); }
  // Whether symbol i has a coin for going from this level to the next.
  bool may_sink(size_t i, size_t level) const {
    return (min_length[i] <= length(level)) & (length(level) < max_length[i]);
  }
};

// Flags the levels whose coins differ from those of the level below, and so must be collected
// again.
PREFIXCODE_NO_INLINE inline std::vector<uint8_t> levels_with_new_coins(const Bounds bounds,
                                                                       bool are_levels_alike) {
  std::vector<uint8_t> is_new(bounds.last, !are_levels_alike);
  is_new.back() = true;
  for (size_t i = 0; i < bounds.size; ++i) {
    for (const int64_t bound : {bounds.min_length[i], bounds.max_length[i]}) {
      if (bounds.shortest < bound && bound < bounds.length(bounds.last)) {
        is_new[bound - bounds.shortest - 1] = true;
      }
    }
  }
  return is_new;
}

// Row j has the number of leaves in each package of the coins that sink below level j.
using Packages = std::vector<std::vector<uint16_t>>;

// Opens the chosen packages from the top level down, and lengthens a codeword for each coin in
// them. False if there are too few packages.
PREFIXCODE_NO_INLINE inline bool spend_coins(const Bounds bounds, const Packages& rows,
                                             const std::vector<size_t>& first_fan_ins,
                                             size_t chosen, int64_t* lengths) {
  if (chosen > rows[0].size()) return false;
  std::copy_n(bounds.min_length, bounds.size, lengths);
  std::vector<size_t> spent;  // coins per level; the unlimited last row gives several, descending
  for (size_t level = 0; chosen > 0; ++level) {
    const uint16_t* const row = rows[level].data();
    size_t coins = std::accumulate(row, row + chosen, size_t{0});
    for (bool is_open = true; is_open;) {
      spent.push_back(coins);
      const size_t deeper = first_fan_ins[level] + (chosen - 1) * bounds.radix - coins;
      is_open = deeper > 0 && level + 1 == bounds.last;
      if (is_open) coins -= std::accumulate(row + deeper, row + chosen, size_t{0});
      chosen = deeper;
    }
    // The cheapest coins are those of the lightest leaves that may sink.
    for (size_t i = 0, rank = 0; !spent.empty(); spent.pop_back()) {
      const int64_t digits = static_cast<int64_t>(spent.size());
      for (const size_t end = spent.back(); rank < end; ++i) {
        if (!bounds.may_sink(i, level)) continue;
        lengths[i] += digits;
        ++rank;
      }
    }
  }
  return true;
}

// `leaves_on(j)` gives each leaf's cost of going below level j. `are_levels_alike` says that this
// is the same for all j. The debt is `debt` packages of level 0, and the first package of level j
// has first_fan_ins[j] items. False if no code meets the bounds. Calls `poll` now and then.
template <class Algebra, class Poll>
PREFIXCODE_NO_INLINE bool bounded_merge(
    const Algebra& algebra, const std::function<const typename Algebra::Value*(size_t)>& leaves_on,
    bool are_levels_alike, const Bounds bounds, const std::vector<size_t>& first_fan_ins,
    size_t debt, int64_t* lengths, const Poll& poll) {
  constexpr size_t kCoinsPerPoll = 1 << 14;
  // At most `size` coins and as many packages make at most `size` packages.
  Buffer<typename Algebra::Value> coins(bounds.size), deeper(bounds.size), packages(bounds.size);
  Packages rows(bounds.last);
  const std::vector<uint8_t> is_new = levels_with_new_coins(bounds, are_levels_alike);

  for (size_t level = bounds.last, count = 0, made = 0; level-- > 0; deeper.swap(packages)) {
    if (level % (1 + kCoinsPerPoll / bounds.size) == 0) poll();
    if (is_new[level]) {
      const auto* const leaves = leaves_on(level);
      count = 0;
      for (size_t i = 0; i < bounds.size; ++i) {
        // Branchless filter: always store, and advance only for a leaf that has a coin.
        coins[count] = leaves[i];
        count += bounds.may_sink(i, level);
      }
    }

    // The levels below an unlimited last level are all the same, so it takes its own packages as
    // input. That is Huffman's algorithm.
    const bool feeds_itself = bounds.is_unlimited && level + 1 == bounds.last;
    const auto* const below = feeds_itself ? packages.data() : deeper.data();
    // Leaves win ties, so that a leaf is chosen on a level only if it is on all levels above.
    Queues<Algebra, false> queues{algebra, coins.data(), coins.data() + count, below, below + made};
    const size_t first = first_fan_ins[level], items = queues.size();
    made = items < first ? 0 : 1 + (items - first) / (bounds.radix - feeds_itself);
    rows[level].resize(made);
    uint16_t* const row = rows[level].data();
    for (size_t j = 0, fan_in = first; j < made; ++j, fan_in = bounds.radix) {
      const auto* const before = queues.leaf;
      packages[j] = queues.merge(fan_in);
      row[j] = static_cast<uint16_t>(queues.leaf - before);
      queues.subtrees_end += feeds_itself;
    }
    if constexpr (std::is_same_v<Algebra, FlaggedPeaks>) {
      // A package of one item has twice its height but no more mass, so it loses the flag.
      if (first == 1 && made > 0) packages[0] = algebra.add(packages[0], 0);
    }
  }

  return spend_coins(bounds, rows, first_fan_ins, debt, lengths);
}

}  // namespace prefixcode

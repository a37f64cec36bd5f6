// Package-merge where each symbol has its own least and greatest length, for a convex cost.
//
// Every codeword starts at its least length, which overdraws the Kraft sum. A coin lengthens one
// codeword by a digit, and is worth `radix` coins of the level below. The task is to repay at least
// the debt with the cheapest coins. Where the debt is no whole number of packages, the first
// package of the level is a small one that holds just the remainder, and counts as a full one. If
// it is not chosen, a larger coin repays too much, and the code is incomplete.
//
// Weights 1, 2, 9, binary, and the last at least 2 bits: the start (1, 1, 2) owes 1/4. That is one
// coin into length 2, so the first package there is the weight 1 alone, and the result is (2, 1,
// 2).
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

// The symbols stand lightest first. Level j holds the codewords of length `shortest` + j.
struct Bounds {
  const int64_t *least, *greatest;
  size_t size, radix;
  int64_t shortest;
  size_t last;      // level
  bool is_endless;  // whether the last level stands for all that lie below it too

  int64_t length(size_t level) const { return shortest + static_cast<int64_t>(level); }
  bool may_sink(size_t i, size_t level) const {
    return (least[i] <= length(level)) & (length(level) < greatest[i]);
  }
};

// The levels whose coins are not those of the level below.
PREFIXCODE_NO_INLINE inline std::vector<uint8_t> levels_with_new_coins(const Bounds bounds,
                                                                       bool are_levels_alike) {
  std::vector<uint8_t> is_new(bounds.last, !are_levels_alike);
  is_new.back() = true;
  for (size_t i = 0; i < bounds.size; ++i) {
    for (const int64_t bound : {bounds.least[i], bounds.greatest[i]}) {
      if (bounds.shortest < bound && bound < bounds.length(bounds.last)) {
        is_new[bound - bounds.shortest - 1] = true;
      }
    }
  }
  return is_new;
}

// Row j has the number of leaves in each package of the coins that sink below level j.
using Packages = std::vector<std::vector<uint16_t>>;

// Opens the chosen packages from the top level down. False if there are too few.
PREFIXCODE_NO_INLINE inline bool spend_coins(const Bounds bounds, const Packages& rows,
                                             const std::vector<size_t>& first_fan_ins,
                                             size_t chosen, int64_t* lengths) {
  if (chosen > rows[0].size()) return false;
  std::copy_n(bounds.least, bounds.size, lengths);
  std::vector<size_t> spent;  // from one row: once, or for each of the endless levels, falling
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

// `leaves_on(j)` gives what each leaf pays to sink below level j, which may be the same for all j.
// The debt is `debt` packages of level 0, and the first package of level j has first_fan_ins[j]
// items. False if no code keeps to the bounds. Calls `poll` now and then.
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
        coins[count] = leaves[i];
        count += bounds.may_sink(i, level);
      }
    }

    // Endless levels are all alike, so they take in their own packages: Huffman's procedure.
    const bool feeds_itself = bounds.is_endless && level + 1 == bounds.last;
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

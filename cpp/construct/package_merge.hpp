// Larmore and Hirschberg's package-merge: the optimal length-limited code, for a convex cost.
//
// From the deepest level up, the leaves are merged in order with the packages of the level below,
// and grouped into new packages. The cheapest packages of the top level are then chosen and opened.
// For the weights 1 1 2 5 9, a limit of 3 bits, and so two levels below the two roots:
//
//   level   items (packages in brackets)   packages
//     1     1 1 2 5 9                      2 7
//     0     1 1 2 [2] 5 [7] 9              2 4 12     all three are chosen
//
// Those hold four leaves, and two packages that hold the same four again. So those four leaves
// have length 3, and the 9 has length 1.
//
// Dividing the cost of level l by radix^(d l) gives the leaves the same weights on every level, and
// makes a package the algebra's own merge. So a level is one sweep of the two queues.
#pragma once

#include <algorithm>
#include <functional>
#include <numeric>

#include "../compiler.hpp"
#include "two_queue.hpp"

namespace prefixcode {

// Opens the chosen packages from the top level down. Each level has a row with the number of leaves
// in each of its packages.
PREFIXCODE_NO_INLINE inline Profile levels_of_packages(const uint16_t* leaves_in_package,
                                                       size_t size, Forest forest) {
  const size_t merges = forest.merges(size), first = forest.first_fan_in(size);
  Profile profile{size};
  for (size_t level = 0, chosen = merges; chosen > 0; ++level) {
    const uint16_t* const row = &leaves_in_package[level * merges];
    const size_t this_deep = std::accumulate(row, row + chosen, size_t{0});
    profile.back() -= this_deep;
    profile.push_back(this_deep);
    chosen = first + (chosen - 1) * forest.radix - this_deep;
  }
  return profile;
}

// The tree has `limit` levels below its roots, which must be enough for the leaves. `leaves_on(j)`
// gives each leaf's cost of going below level j, in ascending order. Calls `poll` once per level.
template <class Algebra, class Poll>
PREFIXCODE_NO_INLINE Profile
package_merge(const Algebra& algebra, size_t size,
              const std::function<const typename Algebra::Value*(size_t)>& leaves_on, Forest forest,
              size_t limit, const Poll& poll) {
  const size_t merges = forest.merges(size), first = forest.first_fan_in(size);
  const size_t radix = forest.radix;
  Buffer<typename Algebra::Value> deeper(merges), packages(merges);
  Buffer<uint16_t> leaves_in_package(limit * merges);

  for (size_t level = limit, made = 0; level-- > 0; deeper.swap(packages)) {
    poll();
    // Leaves win ties, so that a leaf is chosen on a level only if it is on all levels above.
    const auto* const leaves = leaves_on(level);
    Queues<Algebra, false> queues{algebra, leaves, leaves + size, deeper.data(),
                                  deeper.data() + made};
    made = std::min(merges, 1 + (queues.size() - first) / radix);
    uint16_t* const row = &leaves_in_package[level * merges];
    for (size_t j = 0, fan_in = first; j < made; ++j, fan_in = radix) {
      const auto* const before = queues.leaf;
      packages[j] = queues.merge(fan_in);
      row[j] = static_cast<uint16_t>(queues.leaf - before);
    }
  }

  return levels_of_packages(leaves_in_package.data(), size, forest);
}

}  // namespace prefixcode

// The best tree of limited depth for -1 < d < 0, where the penalty is concave and package-merge
// fails: a dynamic programme over (level, leaves left to place, open nodes).
#pragma once

#include <limits>

#include "two_queue.hpp"

namespace prefixcode {

// Taking a leaf from depth l to l + 1 costs its weight times growth^l. `weights` rise, and
// radix^limit >= size >= 2. Calls `poll` once a level.
template <class Poll>
Profile level_search(const double* weights, size_t size, double growth, size_t radix, size_t limit,
                     const Poll& poll) {
  constexpr double kImpossible = std::numeric_limits<double>::infinity();
  const size_t padding = radix - first_fan_in(size, radix), n = size + padding;
  std::vector<double> lightest(n + 1, 0);  // lightest[r]: the weight of the r lightest leaves
  for (size_t i = 0; i < size; ++i) lightest[padding + i + 1] = lightest[padding + i] + weights[i];

  // With r leaves left and k open nodes, either a leaf takes a node (r - 1, k - 1) or all nodes
  // split (r, k radix) on the next level. The surplus r - k does not change within a level, so each
  // surplus has a row, and the cost of a state is a running minimum along it.
  const auto row = [n](size_t surplus) { return surplus * (n + 1) - surplus * (surplus - 1) / 2; };
  const size_t states = row(n);
  // One array serves all levels: a split leads to a lower surplus, and rows are done downwards.
  Buffer<double> cost(states, kImpossible);
  std::fill_n(cost.begin(), n + 1, 0.0);
  std::vector<bool> splits(limit * states);

  for (size_t level = limit; --level > 0;) {
    poll();
    for (size_t surplus = n - 1; surplus > 0; --surplus) {
      double best = kImpossible;
      for (size_t open = 1; open + surplus <= n; ++open) {
        if (open * (radix - 1) <= surplus) {
          const double below = cost[row(surplus - open * (radix - 1)) + open * radix];
          const double split = lightest[open + surplus] + growth * below;
          if (split <= best && split != kImpossible) {
            best = split;
            splits[level * states + row(surplus) + open] = true;
          }
        }
        cost[row(surplus) + open] = best;
      }
    }
  }

  Profile profile{0};
  size_t open = radix;
  for (size_t surplus = n - radix; surplus > 0;) {
    if (splits[profile.size() * states + row(surplus) + open]) {
      surplus -= open * (radix - 1);
      open *= radix;
      profile.push_back(0);
    } else {
      --open;
      ++profile.back();
    }
  }
  profile.back() += open - padding;
  return profile;
}

}  // namespace prefixcode

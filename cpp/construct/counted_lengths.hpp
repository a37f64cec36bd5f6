// The same result as `look_up_lengths` in ranks.hpp, for a shallow tree. There, comparing every key
// with every level in SIMD is faster than a search for each key.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "../cpu.hpp"
#include "two_queue.hpp"

namespace prefixcode {

constexpr size_t kMaxLevelsToCount = 32;
constexpr size_t kLevelsPerPass = 4;

// Gives each key the shortest length whose lightest leaf is no heavier than it, and a key of 0 the
// length 0. The sign of a difference serves as the comparison, since SSE2 cannot compare 64-bit
// integers.
inline void min_lengths(const uint64_t* keys, size_t size, const uint64_t* lightest,
                        size_t shortest, size_t longest, int64_t* lengths) {
  std::fill_n(lengths, size, shortest);
  for (size_t length = shortest; length < longest; length += kLevelsPerPass) {
    std::array<uint64_t, kLevelsPerPass> floors{};  // no key is below 0
    std::copy_n(lightest + length, std::min(kLevelsPerPass, longest - length), floors.begin());
    for (size_t i = 0; i < size; ++i) {
      uint64_t below = 0;
      for (const uint64_t floor : floors) below += (keys[i] - floor) >> 63;
      lengths[i] += below;
    }
  }
  for (size_t i = 0; i < size; ++i) lengths[i] &= ((keys[i] - 1) >> 63) - 1;
}

// Keys are below 2^63, and `rising` holds the `leaves` non-zero ones in ascending order. The
// profile has at most kMaxLevelsToCount levels.
//
// With the leaves 1 1 2 2 9 and the profile (1, 1, 1, 2), the lightest leaves down to each level
// are 9, 2, 2 and 1. A key of 2 is below one of these, so its length is at least 2. That level has
// one place for it: the first 2 takes it, and the second moves on to the next level.
inline void count_lengths(const uint64_t* keys, size_t size, const uint64_t* rising, size_t leaves,
                          const Profile& profile, int64_t* lengths) {
  // By length: the lightest leaf that is no deeper, and how many of its weight have that length.
  std::array<uint64_t, kMaxLevelsToCount + 1> lightest{};
  std::array<size_t, kMaxLevelsToCount + 1> places{};
  const size_t longest = profile.size();
  size_t shortest = 1;
  while (profile[shortest - 1] == 0) ++shortest;
  bool splits_a_tie = false;
  for (size_t length = shortest, end = leaves; length <= longest; ++length) {
    const size_t first = end - profile[length - 1];
    lightest[length] = rising[first];
    places[length] = std::upper_bound(rising + first, rising + end, rising[first]) - rising - first;
    splits_a_tie |= first > 0 && rising[first - 1] == rising[first];
    end = first;
  }

  in_vectors([&] { min_lengths(keys, size, lightest.data(), shortest, longest, lengths); });
  if (!splits_a_tie) return;

  // Of equal keys the earlier get the shorter codewords. The deepest level that a weight reaches
  // has room for all that are left, and is the first on which it is not the lightest, or the last.
  for (size_t i = 0; i < size; ++i) {
    auto length = static_cast<size_t>(lengths[i]);
    if (keys[i] != lightest[length] || keys[i] == 0) continue;
    while (keys[i] == lightest[length] && places[length] == 0) ++length;
    if (keys[i] == lightest[length]) --places[length];
    lengths[i] = static_cast<int64_t>(length);
  }
}

}  // namespace prefixcode

// The lengths of `look_up_lengths`, for a shallow tree. There, comparing every key with every level
// in vectors is quicker than a search for each key.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "../cpu.hpp"
#include "two_queue.hpp"

namespace prefixcode {

constexpr size_t kMostLevelsToCount = 32;
constexpr size_t kLevelsAPass = 4;

// For each key, the first length whose lightest leaf it is not below; for a key of 0, the length 0.
// The top bit of a difference says which key is less, since SSE2 cannot compare 64 bits.
inline void least_lengths(const uint64_t* keys, size_t size, const uint64_t* lightest,
                          size_t shortest, size_t longest, int64_t* lengths) {
  std::fill_n(lengths, size, shortest);
  for (size_t length = shortest; length < longest; length += kLevelsAPass) {
    std::array<uint64_t, kLevelsAPass> floors{};  // no key is below 0
    std::copy_n(lightest + length, std::min(kLevelsAPass, longest - length), floors.begin());
    for (size_t i = 0; i < size; ++i) {
      uint64_t below = 0;
      for (const uint64_t floor : floors) below += (keys[i] - floor) >> 63;
      lengths[i] += below;
    }
  }
  for (size_t i = 0; i < size; ++i) lengths[i] &= ((keys[i] - 1) >> 63) - 1;
}

// Keys are below 2^63, and `rising` holds the `leaves` of them that are not 0. The profile has at
// most kMostLevelsToCount levels.
//
// With the leaves 1 1 2 2 9 and the profile (1, 1, 1, 2), the lightest leaves down to each level
// are 9, 2, 2 and 1. A key of 2 is below one of these, so its length is 2 at best. That level has
// one place for it: the first 2 takes it, and the second moves on to the next level.
inline void count_lengths(const uint64_t* keys, size_t size, const uint64_t* rising, size_t leaves,
                          const Profile& profile, int64_t* lengths) {
  // By length: the lightest leaf that is no deeper, and how many of its weight have that length.
  std::array<uint64_t, kMostLevelsToCount + 1> lightest{};
  std::array<size_t, kMostLevelsToCount + 1> places{};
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

  on_widest_vectors(
      [&] { least_lengths(keys, size, lightest.data(), shortest, longest, lengths); });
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

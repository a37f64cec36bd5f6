// Turning a profile (the number of leaves on each level) into a length for each weight, in the
// user's order. Only values are ever sorted, never indices: a symbol's length follows from
// comparing its weight with one threshold per level.
//
// A *key* is an unsigned integer, or the bits of a non-negative double, which sort the same way.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "../compiler.hpp"
#include "two_queue.hpp"

namespace prefixcode {

// A strided view of keys, so that a descending array can be read as an ascending one.
struct Keys {
  const uint64_t* start;
  std::ptrdiff_t stride;
  size_t size;
  uint64_t operator[](size_t i) const { return start[static_cast<std::ptrdiff_t>(i) * stride]; }

  // The end of the run of equal keys that holds position i, by galloping search. The keys must be
  // sorted.
  size_t run_end(size_t i) const {
    const uint64_t key = (*this)[i];
    size_t step = 1;
    for (; i + step < size && (*this)[i + step] == key; step *= 2) i += step;
    while (step /= 2) i += i + step < size && (*this)[i + step] == key ? step : 0;
    return i + 1;
  }
};

struct Survey {
  bool ordinary, rising, falling;  // the last two mean nothing unless `ordinary` is true
};

// Checks in one pass whether the keys are ordinary and sorted. It only ORs sign bits, which
// vectorises on every CPU. A key is ordinary if its top bit is clear and stays so when `headroom`
// is added. For doubles, a headroom of 2^52 catches infinity and NaN.
inline Survey survey(const uint64_t* keys, size_t size, uint64_t headroom) {
  uint64_t high = keys[0] | (keys[0] + headroom), fell = 0, rose = 0;
  for (size_t i = 1; i < size; ++i) {
    high |= keys[i] | (keys[i] + headroom);
    fell |= keys[i] - keys[i - 1];
    rose |= keys[i - 1] - keys[i];
  }
  return {!(high >> 63), !(fell >> 63), !(rose >> 63)};
}

// Splits sorted keys into runs. Returns their number, or 0 if there are more than `room`.
inline size_t find_runs(Keys keys, uint64_t* distinct, int64_t* repeats, size_t room) {
  size_t runs = 0;
  for (size_t i = 0, guess = 1; i < keys.size; i += guess, ++runs) {
    if (runs == room) return 0;
    // Neighbouring runs of real counts are mostly of one size, so try the last size first.
    const size_t end = i + guess;
    if (end > keys.size || keys[end - 1] != keys[i]) {
      guess = keys.run_end(i) - i;
    } else if (end < keys.size && keys[end] == keys[i]) {
      guess = keys.run_end(end) - i;
    }
    distinct[runs] = keys[i];
    repeats[runs] = static_cast<int64_t>(guess);
  }
  return runs;
}

// Lengths for keys that are already sorted, with the lightest leaf first or last.
inline void fill_lengths(const uint64_t* keys, size_t size, const Profile& profile,
                         bool lightest_first, int64_t* lengths) {
  const size_t levels = profile.size();
  int64_t* next = lengths;
  for (size_t step = 0; step < levels; ++step) {
    const size_t level = lightest_first ? levels - 1 - step : step;
    next = std::fill_n(next, profile[level], static_cast<int64_t>(level + 1));
  }
  if (!lightest_first) return;
  // Where a level ends inside a run of equal keys, the earlier keys must have the shorter
  // codewords.
  for (size_t level = levels, end = 0, settled = 0; level-- > 1;) {
    end += profile[level];
    if (end < settled || end == size || keys[end - 1] != keys[end]) continue;
    const size_t before = Keys{keys + end, -1, end + 1}.run_end(0) - 1;
    settled = Keys{keys, 1, size}.run_end(end);
    std::reverse(lengths + end - before, lengths + settled);
  }
}

// Lengths for keys in any order. `leaves` holds the non-zero keys from the lightest leaf to the
// heaviest, so it is descending if the objective favours unlikely symbols.
//
// Each level has a floor, just below its lightest leaf. Equal keys may span two levels, so a level
// counts its places for that key, and raises its floor when they are taken. So of equal keys, the
// earlier get the shorter codewords. counted_lengths.hpp has an example.
PREFIXCODE_NO_INLINE inline void look_up_lengths(const uint64_t* keys, size_t size, Keys leaves,
                                                 const Profile& profile, int64_t* lengths) {
  // Negation reverses the order of the non-zero keys and leaves 0 at the bottom.
  const uint64_t sign = leaves[0] <= leaves[leaves.size - 1] ? 1 : ~uint64_t{0};
  struct Level {
    int64_t length;
    uint64_t lightest;
    size_t places;  // left in this level for keys equal to `lightest`
  };
  std::vector<Level> levels;
  std::vector<uint64_t> floors;  // a key belongs to the first level whose floor is below it
  levels.reserve(profile.size() + 1);
  floors.reserve(64);
  for (size_t depth = 0, end = leaves.size; depth < profile.size(); end -= profile[depth++]) {
    if (profile[depth] == 0) continue;
    const size_t first = end - profile[depth];
    const uint64_t lightest = leaves[first] * sign;
    levels.push_back(
        {static_cast<int64_t>(depth + 1), lightest, std::min(end, leaves.run_end(first)) - first});
    floors.push_back(lightest - 1);
  }
  levels.push_back({0, 0, SIZE_MAX});
  size_t padded = 4;
  while (padded <= floors.size()) padded *= 4;
  floors.resize(padded, 0);

  for (size_t i = 0; i < size; ++i) {
    const uint64_t key = keys[i] * sign;
    // A four-way search: its three comparisons run in parallel, unlike those of a binary search.
    // `floors` is padded with zeros to a power of 4, so the search stays inside it.
    size_t found = 0;
    for (size_t step = padded / 4; step > 0; step /= 4) {
      const uint64_t* const floor = &floors[found + step - 1];
      found += step * ((floor[0] >= key) + (floor[step] >= key) + (floor[2 * step] >= key));
    }
    found = std::min(found, levels.size() - 1);
    Level& level = levels[found];
    lengths[i] = level.length;
    if (key == level.lightest && --level.places == 0) floors[found] = level.lightest;
  }
}

}  // namespace prefixcode

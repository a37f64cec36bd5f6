// The distinct values of an array, in order.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "cursor.hpp"
#include "transforms.hpp"

namespace prefixcode {

template <class T>
struct Entry {
  T value;
  uint32_t count, id;
};

// Fibonacci hashing to `bits` bits.
inline size_t hash_of(uint64_t value, unsigned bits) {
  return static_cast<size_t>((value ^ value >> 32) * 0x9E3779B97F4A7C15 >> (64 - bits));
}

// Sorts by value. A radix sort handles the top 22 bits of the keys' range, packed with an index
// into one 64-bit item. The few entries that tie in those bits are then sorted by comparison.
template <class T>
std::vector<Entry<T>> sorted_entries(const Entry<T>* entries, size_t size, Order order) {
  constexpr unsigned kDigit = 11, kHead = 2 * kDigit, kDigits = 1 << kDigit;
  const auto key = [=](const Entry<T>& entry) { return sort_key(entry.value, order); };
  const auto is_less = [=](const Entry<T>& x, const Entry<T>& y) { return key(x) < key(y); };
  std::vector<Entry<T>> sorted(entries, entries + size);
  if (size < kDigits / 4) {
    std::sort(sorted.begin(), sorted.end(), is_less);
    return sorted;
  }

  T low = key(entries[0]), high = low;
  for (size_t i = 0; i < size; ++i) {
    low = std::min(low, key(entries[i]));
    high = std::max(high, key(entries[i]));
  }
  const unsigned ignored = std::max(bit_length(T(high - low)), kHead) - kHead;
  Buffer<uint64_t> items(size), spare(size);
  for (size_t i = 0; i < size; ++i)
    items[i] = uint64_t{T(key(entries[i]) - low)} >> ignored << 32 | i;
  for (unsigned shift = 32; shift < 32 + kHead; shift += kDigit) {
    std::array<uint32_t, kDigits + 1> next{};
    for (const uint64_t each : items) ++next[(each >> shift) % kDigits + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const uint64_t each : items) spare[next[(each >> shift) % kDigits]++] = each;
    items.swap(spare);
  }
  for (size_t i = 0; i < size; ++i) sorted[i] = entries[items[i] & UINT32_MAX];
  for (size_t first = 0, end = 1; first < size; first = end++) {
    while (end < size && items[end] >> 32 == items[first] >> 32) ++end;
    if (end - first > 1) std::sort(&sorted[first], sorted.data() + end, is_less);
  }
  return sorted;
}

// The distinct values with their counts, sorted. Their ids are in order of first appearance, and
// `ids` gets each item's id as 4 bytes. Empty if there are more than `most`, or if the values
// collide so often that hashing would take quadratic time.
template <class T>
PREFIXCODE_NO_INLINE std::vector<Entry<T>> distinct_values(const uint8_t* bytes, size_t count,
                                                           size_t most, Order order, uint8_t* ids) {
  // Numbers of up to 16 bits index the table directly. Wider ones use linear probing in a table
  // that is at most half full, so a probe always ends.
  constexpr bool kIsDirect = sizeof(T) <= 2;
  const unsigned slot_bits = kIsDirect ? 8 * sizeof(T) : bit_length(most) + 1;
  std::vector<uint32_t> table(size_t{1} << slot_bits);  // 1 + an entry's id, or 0
  Buffer<Entry<T>> found(most);
  uint32_t* const slots = table.data();
  Entry<T>* const entries = found.data();
  uint32_t size = 0;
  for (size_t i = 0, probes = 0, last = table.size() - 1; i < count; ++i) {
    const T value = item<T>(bytes, i);
    size_t slot = kIsDirect ? value : hash_of(value, slot_bits);
    while (!kIsDirect && slots[slot] != 0 && entries[slots[slot] - 1].value != value) {
      if (++probes > 8 * count) return {};
      slot = (slot + 1) & last;
    }
    if (slots[slot] == 0) {
      if (size == most) return {};
      entries[size] = {value, 0, size};
      slots[slot] = ++size;
    }
    const uint32_t id = slots[slot] - 1;
    ++entries[id].count;
    set_item(ids, i, id);
  }
  return sorted_entries(entries, size, order);
}

}  // namespace prefixcode

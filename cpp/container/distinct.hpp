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

inline size_t hash_of(uint64_t value, unsigned bits) {
  return static_cast<size_t>((value ^ value >> 32) * 0x9E3779B97F4A7C15 >> (64 - bits));
}

// A radix sort on the first 24 bits in which the keys differ. Few are alike in all of those.
template <class T>
void sort_entries(std::vector<Entry<T>>& entries, Order order) {
  constexpr size_t kFewestForRadix = 512;
  const auto key = [=](const Entry<T>& entry) { return sort_key(entry.value, order); };
  const auto is_less = [=](const Entry<T>& x, const Entry<T>& y) { return key(x) < key(y); };
  if (entries.size() < kFewestForRadix) return std::sort(entries.begin(), entries.end(), is_less);

  const auto [least, most] = std::minmax_element(entries.begin(), entries.end(), is_less);
  const T low = key(*least);
  const unsigned range = bit_length(T(key(*most) - low)), ignored = std::max(range, 24u) - 24;
  const auto head = [=](const Entry<T>& entry) {
    return static_cast<uint32_t>(T(key(entry) - low) >> ignored);
  };
  std::vector<Entry<T>> sorted(entries.size());
  for (unsigned shift = 0; shift < range - ignored; shift += 8) {
    std::array<uint32_t, 257> next{};
    for (const auto& entry : entries) ++next[(head(entry) >> shift & 255) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const auto& entry : entries) sorted[next[head(entry) >> shift & 255]++] = entry;
    entries.swap(sorted);
  }
  for (auto first = entries.begin(), end = first; first != entries.end(); first = end) {
    end = std::find_if(first, entries.end(),
                       [&](auto& entry) { return head(entry) != head(*first); });
    if (end - first > 1) std::sort(first, end, is_less);
  }
}

// Nothing if there are more than `most`. They are numbered as they first appear, and `ids` gets
// each item's number, in 4 bytes.
template <class T>
PREFIXCODE_NO_INLINE std::vector<Entry<T>> distinct_values(const uint8_t* bytes, size_t count,
                                                           size_t most, Order order, uint8_t* ids) {
  // Short numbers are their own slots. For others, at most half of the slots fill.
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
  std::vector<Entry<T>> sorted(entries, entries + size);
  sort_entries(sorted, order);
  return sorted;
}

}  // namespace prefixcode

// Reversible transforms of arrays of unsigned integers, which need not be aligned. Arithmetic wraps
// around.
#pragma once

#include <algorithm>
#include <cstring>

#include "lanes.hpp"

namespace prefixcode {

template <class T>
T item(const uint8_t* bytes, size_t i) {
  return load<T>(bytes + i * sizeof(T));
}

template <class T>
void set_item(uint8_t* bytes, size_t i, T value) {
  store(bytes + i * sizeof(T), value);
}

template <class T>
constexpr T kTopBit = T(T{1} << (8 * sizeof(T) - 1));

// All ones if the top bit is set, and else 0.
template <class T>
T sign_mask(T value) {
  return T(0 - (value >> (8 * sizeof(T) - 1)));
}

// Maps 0, -1, 1, -2, ... to 0, 1, 2, 3, ...
template <class T>
T zigzag(T value) {
  return T(T(value << 1) ^ sign_mask(value));
}

// Maps the bits of a float to a signed integer that sorts the same way, by inverting all but the
// sign bit of a negative one. It is its own inverse. Nearby floats become nearby integers: -0.0 is
// -1, and +0.0 is 0.
template <class T>
T float_order(T bits) {
  return T(bits ^ sign_mask(bits) >> 1);
}

enum class Order { kUnsigned, kSigned, kFloat };

// An unsigned number that sorts as the value does.
template <class T>
T sort_key(T bits, Order order) {
  if (order == Order::kUnsigned) return bits;
  return T((order == Order::kFloat ? float_order(bits) : bits) ^ kTopBit<T>);
}

// out[i] = map(i). The map may read `out`. It is passed by value, so that the compiler can tell
// that no store changes what it captured.
template <class Map>
void fill_items(uint8_t* out, size_t start, size_t end, Map map) {
  for (size_t i = start; i < end; ++i) set_item(out, i, map(i));
}

template <class Map>
void fill_in_vectors(uint8_t* out, size_t start, size_t end, const Map& map) {
  in_vectors([&] { fill_items(out, start, end, map); });
}

// In the next two, `out` may be `in`.
template <class T>
void order_floats(const uint8_t* in, size_t count, uint8_t* out) {
  fill_in_vectors(out, 0, count, [=](size_t i) { return float_order(item<T>(in, i)); });
}

template <class T>
void swap_bytes(const uint8_t* in, size_t count, uint8_t* out) {
  fill_items(out, 0, count,
             [=](size_t i) { return T(bytes_reversed(item<T>(in, i)) >> (64 - 8 * sizeof(T))); });
}

// out[i] = table[in[i]]. The caller has checked the indices. In place only if T is no wider than
// Index.
template <class T, class Index>
PREFIXCODE_NO_INLINE void look_up(const uint8_t* table, const uint8_t* in, size_t count,
                                  uint8_t* out) {
  PREFIXCODE_UNROLL(4)
  for (size_t i = 0; i < count; ++i) set_item(out, i, item<T>(table, item<Index>(in, i)));
}

template <class T>
T largest(const uint8_t* bytes, size_t count) {
  return in_vectors([=] {
    T most = 0;
    for (size_t i = 0; i < count; ++i) most = std::max(most, item<T>(bytes, i));
    return most;
  });
}

// The number of items that are not `fill`.
template <class T>
size_t count_others(const uint8_t* bytes, size_t count, T fill) {
  return in_vectors([=] {
    uint32_t others = 0;
    for (size_t i = 0; i < count; ++i) others += item<T>(bytes, i) != fill;
    return others;
  });
}

// Collects the items that are not `fill`, and the gap before each as 4 bytes. Both outputs need
// room for one item more. With a fill of 0, the items 0 0 7 0 9 0 give the values 7 9 and the gaps
// 2 1.
//
// A stretch of 64 bytes that has only fills is skipped whole. The others are handled with no
// branch: every item is stored at the next free place, which advances only if the item is not a
// fill.
template <class T>
PREFIXCODE_NO_INLINE void gather_others(const uint8_t* bytes, size_t count, T fill, uint8_t* gaps,
                                        uint8_t* values) {
  constexpr size_t kStretch = 64 / sizeof(T);
  const uint64_t fills = fill * (~uint64_t{0} / T(~T{0}));  // broadcast to 64 bits
  size_t found = 0;
  uint32_t gap = 0;
  for (size_t start = 0; start < count; start += kStretch) {
    const size_t end = std::min(count, start + kStretch);
    uint64_t differs = end - start < kStretch;
    for (size_t k = 0; k < 8 && end - start == kStretch; ++k)
      differs |= item<uint64_t>(bytes + start * sizeof(T), k) ^ fills;
    if (differs == 0) {
      gap += kStretch;
      continue;
    }
    for (size_t i = start; i < end; ++i) {
      const T value = item<T>(bytes, i);
      set_item(gaps, found, gap);
      set_item(values, found, value);
      found += value != fill;
      gap = (gap + 1) & (0 - uint32_t{value == fill});
    }
  }
}

// out[i] = in[i] - in[i - stride]. The first `stride` stay as they are.
template <class T>
void take_differences(const uint8_t* in, size_t count, size_t stride, uint8_t* out) {
  std::memcpy(out, in, stride * sizeof(T));
  fill_in_vectors(out, stride, count,
                  [=](size_t i) { return T(item<T>(in, i) - item<T>(in, i - stride)); });
}

// Prefix sums of every `stride`th item from `first` on, where `first` >= `stride`. The sum stays in
// a register, since loading what was just stored is slow.
template <class T>
void add_up_column(uint8_t* bytes, size_t first, size_t end, size_t stride) {
  T sum = item<T>(bytes, first - stride);
  PREFIXCODE_UNROLL(4)
  for (size_t i = first; i < end; i += stride) {
    sum = T(sum + item<T>(bytes, i));
    set_item(bytes, i, sum);
  }
}

#ifdef PREFIXCODE_AVX2
namespace simd {

// Prefix sums of integers of up to 4 bytes, eight at a time. Returns how many it handled.
template <class T>
PREFIXCODE_VECTOR size_t add_up_neighbours(uint8_t* bytes, size_t count) {
  Wide32 before{};  // the sum so far, in every lane
  size_t i = 0;
  for (; i + 8 <= count; i += 8) {
    const Wide32 sums = running_sums(get_eight<T>(bytes + i * sizeof(T)));
    put_eight<T>(bytes + i * sizeof(T), before + sums);
    before += pick_lanes(sums, Wide32{} + 7);
  }
  return i;
}

}  // namespace simd
#endif

// The inverse of `take_differences`, in place. With a long stride, it adds each row to the next,
// which vectorises. With a short one, it sums down the columns.
template <class T>
PREFIXCODE_NO_INLINE void add_up(uint8_t* bytes, size_t count, size_t stride) {
  constexpr size_t kShortestRow = 24, kPiece = 4096;
  if (stride >= kShortestRow) {
    return in_vectors([=] {
      for (size_t start = stride; start < count; start += stride) {
        uint8_t* const row = bytes + start * sizeof(T);
        const uint8_t* const above = row - stride * sizeof(T);
        fill_items(row, 0, std::min(stride, count - start),
                   [=](size_t i) { return T(item<T>(row, i) + item<T>(above, i)); });
      }
    });
  }
  size_t done = stride;
#ifdef PREFIXCODE_AVX2
  if constexpr (sizeof(T) < 8) {
    if (stride == 1 && uses_vectors())
      done = std::max(done, simd::add_up_neighbours<T>(bytes, count));
  }
#endif
  // One column after another, in pieces that stay in the cache.
  for (size_t start = done; start < count; start += kPiece) {
    const size_t end = std::min(count, start + kPiece);
    for (size_t first = start; first < std::min(end, start + stride); ++first)
      add_up_column<T>(bytes, first, end, stride);
  }
}

}  // namespace prefixcode

// Reversible maps on arrays of unsigned integers, which need not be aligned. Sums wrap around.
#pragma once

#include <algorithm>
#include <cstring>

#include "kernels.hpp"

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

// From a sign and a magnitude to two's complement, less 1 if negative, and also back. Floats that
// are near each other become integers that are: -0.0 is -1, and +0.0 is 0.
template <class T>
T float_order(T bits) {
  return T(bits ^ sign_mask(bits) >> 1);
}

// In these two, `out` may be `in`.
template <class T>
void order_floats(const uint8_t* in, size_t count, uint8_t* out) {
  for (size_t i = 0; i < count; ++i) set_item(out, i, float_order(item<T>(in, i)));
}

template <class T>
void swap_bytes(const uint8_t* in, size_t count, uint8_t* out) {
  for (size_t i = 0; i < count; ++i)
    set_item(out, i, T(bytes_reversed(item<T>(in, i)) >> (64 - 8 * sizeof(T))));
}

// out[i] = in[i] - in[i - stride]. The first `stride` stay as they are.
template <class T>
void take_differences(const uint8_t* in, size_t count, size_t stride, uint8_t* out) {
  std::memcpy(out, in, stride * sizeof(T));
  for (size_t i = stride; i < count; ++i)
    set_item(out, i, T(item<T>(in, i) - item<T>(in, i - stride)));
}

// The inverse, in place. A running sum stays in a register, since reading back what was just stored
// is slow. Long rows are added to each other whole, which the compiler does in vectors.
template <class T>
void add_up(uint8_t* bytes, size_t count, size_t stride) {
  constexpr size_t kShortestRow = 8, kPiece = 4096;
  if (stride >= kShortestRow) {
    for (size_t start = stride; start < count; start += stride) {
      uint8_t* const row = bytes + start * sizeof(T);
      const uint8_t* const above = row - stride * sizeof(T);
      const size_t size = std::min(stride, count - start);
      for (size_t i = 0; i < size; ++i) set_item(row, i, T(item<T>(row, i) + item<T>(above, i)));
    }
    return;
  }
  // One column after another, in pieces that stay in the cache.
  for (size_t start = stride; start < count; start += kPiece) {
    const size_t end = std::min(count, start + kPiece);
    for (size_t first = start; first < std::min(end, start + stride); ++first) {
      T sum = item<T>(bytes, first - stride);
      for (size_t i = first; i < end; i += stride) {
        sum = T(sum + item<T>(bytes, i));
        set_item(bytes, i, sum);
      }
    }
  }
}

}  // namespace prefixcode

// Byte histograms, entropy estimates, and cutting data into segments where its statistics change.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <vector>

#include "../buffer.hpp"
#include "../compiler.hpp"

namespace prefixcode {

using Histogram = std::array<uint32_t, 256>;

// For fewer than 2^32 bytes.
PREFIXCODE_NO_INLINE inline Histogram count_bytes(const uint8_t* bytes, size_t size) {
  // A repeated byte would wait for the previous store to its counter, so neighbours use different
  // tables. The padding keeps the tables from lying a multiple of 4 KiB apart (4K aliasing).
  constexpr size_t kTables = 8;
  uint32_t tables[kTables][256 + 8] = {};
  size_t i = 0;
  for (; i + kTables <= size; i += kTables) {
    PREFIXCODE_UNROLL(4)
    for (size_t k = 0; k < kTables; k += 2) {
      uint16_t pair;
      std::memcpy(&pair, bytes + i + k, sizeof pair);
      ++tables[k][pair & 0xFF];
      ++tables[k + 1][pair >> 8];
    }
  }
  for (; i < size; ++i) ++tables[0][bytes[i]];
  Histogram total{};
  for (const auto& table : tables) {
    for (size_t byte = 0; byte < 256; ++byte) total[byte] += table[byte];
  }
  return total;
}

// Costs are fixed-point numbers of bits, so that every machine makes the same choices.
constexpr int64_t kOneBit = 1 << 16, kOneByte = 8 * kOneBit;

// A table of log2(1 + i / 2^kLgIndexBits), in units of 2^-16.
inline constexpr int kLgIndexBits = 10;
PREFIXCODE_COLD inline auto lg_fractions() {
  std::array<uint16_t, 1 << kLgIndexBits> fractions{};
  for (size_t i = 0; i < fractions.size(); ++i) {
    // Squaring a number in [1, 2) moves the next bit of its logarithm before the point.
    uint64_t x = (fractions.size() + i) << (30 - kLgIndexBits);
    for (int bit = 15; bit >= 0; --bit) {
      x = x * x >> 30;
      if (x >> 31) {
        x >>= 1;
        fractions[i] |= 1 << bit;
      }
    }
  }
  return fractions;
}
inline const auto kLgFractions = lg_fractions();

// log2(count) in units of 2^-16, to within 0.0015. The count must not be 0, so callers that
// multiply the result by the count pass `count | !count`.
inline int64_t fixed_lg(uint32_t count) {
  const unsigned whole = highest_bit(count);
  return (whole << 16) + kLgFractions[count << (31 - whole) << 1 >> (32 - kLgIndexBits)];
}

// A lower bound on the size of any code, in bits: the entropy, minus the error of `fixed_lg`.
inline size_t fewest_bits(const Histogram& counts, size_t size) {
  constexpr int64_t kError = 100;  // 0.0015
  int64_t bits = static_cast<int64_t>(size) * (fixed_lg(static_cast<uint32_t>(size)) - kError);
  for (const uint32_t count : counts) bits -= count * fixed_lg(count | !count);
  return static_cast<size_t>(std::max<int64_t>(bits, 0) >> 16);
}

// Whether the collision probability of the bytes is at most 15/14 of that of random ones. A code
// then saves at best about 0.05 bits per byte. Unlike the entropy, a sample estimates this without
// bias.
inline bool is_nearly_uniform(const Histogram& counts, uint64_t size) {
  uint64_t squares = 0;
  for (const uint64_t count : counts) squares += count * count;
  return 14 * 256 * (squares - size) <= 15 * size * (size - 1);
}

// The same test on a sample of 32 bytes from each 256, at varying offsets. `size` is a multiple of
// 256.
inline bool looks_like_noise(const uint8_t* bytes, size_t size) {
  Histogram counts{};
  for (size_t row = 0; row < size / 256; ++row) {
    const uint8_t* const piece = bytes + 256 * row + 32 * (3 * row % 8);
    PREFIXCODE_UNROLL(8)
    for (size_t i = 0; i < 32; ++i) ++counts[piece[i]];
  }
  return is_nearly_uniform(counts, size / 8);
}

struct Segment {
  size_t size;
  Histogram counts;
  bool is_noise;  // if so, `counts` is not filled in
};

// Whether coding `chunk` with its own table beats sharing one with `before`. The saving must cover
// the table's size, and the time to build it.
inline bool deserves_a_table(const Segment& chunk, const Segment& before) {
  constexpr int64_t kTableBits = 400, kBitsPerEntry = 6;
  int64_t saving = static_cast<int64_t>(chunk.size) *
                   (fixed_lg(before.size + chunk.size) - fixed_lg(chunk.size));
  for (size_t byte = 0; byte < 256; ++byte) {
    if (const uint32_t count = chunk.counts[byte]) {
      saving -= count * (fixed_lg(before.counts[byte] + count) - fixed_lg(count));
      saving -= kBitsPerEntry * kOneBit;
    }
  }
  return saving > kTableBits * kOneBit;
}

// Cuts 1 to 2^32 - 1 bytes into segments greedily, and calls found(segment) for each. A chunk joins
// the segment before it, unless it deserves its own table. If `skips_noise`, the first chunk and
// any that follows noise are sampled first, and not counted if they look like noise.
template <class Found>
void cut_segments(const uint8_t* bytes, size_t size, bool skips_noise, const Found& found) {
  constexpr size_t kChunk = 16384;
  Segment open{};
  bool expects_noise = skips_noise;
  for (size_t start = 0; start < size; start += kChunk) {
    const size_t length = std::min(kChunk, size - start);
    const bool is_noise =
        expects_noise && length == kChunk && looks_like_noise(bytes + start, length);
    const Segment chunk{length, is_noise ? Histogram{} : count_bytes(bytes + start, length),
                        is_noise};
    expects_noise = is_noise || (skips_noise && is_nearly_uniform(chunk.counts, length));
    if (start > 0 && (is_noise != open.is_noise || (!is_noise && deserves_a_table(chunk, open)))) {
      found(open);
      open = {};
    }
    open.size += length;
    open.is_noise = is_noise;
    for (size_t byte = 0; byte < 256; ++byte) open.counts[byte] += chunk.counts[byte];
  }
  found(open);
}

}  // namespace prefixcode

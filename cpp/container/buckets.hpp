// Splitting integers into a *bucket*, which is entropy-coded, and *extra bits*, which are stored as
// they are; and joining them again. DEFLATE codes its lengths and distances in the same way.
#pragma once

#include <algorithm>
#include <array>

#include "../cpu.hpp"
#include "cursor.hpp"
#include "simd.hpp"
#include "transforms.hpp"

namespace prefixcode {

// Maps an integer to its offset from `base`, zigzag-coded (0, -1, 1, -2, ... as 0, 1, 2, 3, ...) if
// it may lie on either side. The bucket is like a tiny float: it holds the offset's top `kept` + 1
// significant bits and the number of extra bits below them. With kept = 2:
//
//   offset          extra bits   bucket
//   0 ... 7         none         0 ... 7
//   13 = 0b110'1    1            1 * 4 + 0b110 = 10
//   45 = 0b101'101  101          3 * 4 + 0b101 = 17
template <class T>
struct Buckets {
  static constexpr unsigned kBits = 8 * sizeof(T);
  T base;
  bool is_zigzag;
  unsigned kept = 7;

  T offset(T value) const {
    const T above = value - base;
    return is_zigzag ? zigzag(above) : above;
  }
  T value(T offset) const {
    return T(base + (is_zigzag ? T(offset >> 1 ^ T(0 - (offset & 1))) : offset));
  }
  unsigned extra_bits(T offset) const { return highest_bit(offset | uint64_t{1} << kept) - kept; }
  uint8_t bucket(T offset, unsigned extra) const {
    return static_cast<uint8_t>((extra << kept) + (offset >> extra));
  }

  // Sets `kept` as high as it can be with every bucket below 256. `all_bits` is the OR of all
  // offsets.
  void fit(T all_bits) {
    for (kept = 7; (extra_bits(all_bits) + 2) << kept > 256;) --kept;
  }
};

namespace plain {

template <class T>
T all_offset_bits(Buckets<T> scale, const uint8_t* bytes, size_t count) {
  T all = 0;
  for (size_t i = 0; i < count; ++i) all |= scale.offset(item<T>(bytes, i));
  return all;
}

// The next two take the bit writer or reader by value, so that byte stores cannot alias it and it
// stays in registers. A BitWriter takes at most 56 bits at once, so longer fields go in two pieces.
template <class T>
BitWriter split_integers(Buckets<T> scale, const uint8_t* bytes, size_t count, uint8_t* buckets,
                         BitWriter bits) {
  for (size_t i = 0; i < count; ++i) {
    uint64_t offset = scale.offset(item<T>(bytes, i));
    unsigned extra = scale.extra_bits(T(offset));
    buckets[i] = scale.bucket(T(offset), extra);
    if (sizeof(T) == 8 && extra > 32) {
      bits.put(offset & UINT32_MAX, 32);
      offset >>= 32;
      extra -= 32;
    }
    bits.put(offset & ((uint64_t{1} << extra) - 1), extra);
  }
  return bits;
}

// The caller has checked that no bucket stands for more bits than T has.
template <class T>
BitReader join_integers(Buckets<T> scale, const uint8_t* buckets, size_t count, uint8_t* out,
                        BitReader bits) {
  for (size_t i = 0; i < count; ++i) {
    const unsigned bucket = buckets[i], extra = std::max(bucket >> scale.kept, 1u) - 1;
    const unsigned low = sizeof(T) == 8 ? std::min(extra, 32u) : extra;
    uint64_t rest = bits.take(low);
    if (low < extra) rest |= bits.take(extra - low) << 32;
    set_item(out, i, scale.value(T((uint64_t{bucket - (extra << scale.kept)} << extra) + rest)));
  }
  return bits;
}

}  // namespace plain

#ifdef PREFIXCODE_AVX2
// Eight integers of 2 or 4 bytes at a time, each in a 32-bit lane. Both functions return how many
// they handled, and leave the rest to the portable loops.
namespace simd {

template <class T>
PREFIXCODE_VECTOR size_t split_integers(Buckets<T> scale, const uint8_t* bytes, size_t count,
                                        uint8_t* buckets, BitWriter& writer) {
  constexpr uint32_t kAll = T(~T{0});
  const uint32_t sign_bits = scale.is_zigzag;
  BitWriter bits = writer;
  size_t i = 0;
  for (; i + 8 <= count; i += 8) {
    const Wide32 above = (get_eight<T>(bytes + i * sizeof(T)) - scale.base) & kAll;
    const Wide32 signs = (0 - (above >> (8 * sizeof(T) - 1))) & (0 - sign_bits);
    const Wide32 offsets = (above << sign_bits ^ signs) & kAll;
    const Wide32 extras = highest_bits(offsets >> scale.kept | 1);
    const Wide32 heads = offsets >> extras;
    put_eight<uint8_t>(buckets + i, (extras << scale.kept) + heads);
    // Join the extra bits of each two neighbours, to halve the calls of `put`. `fit` keeps at least
    // 3 bits, so an integer has at most 28 extra bits, and a pair at most 56.
    const auto fields = Wide64(offsets - (heads << extras)), sizes = Wide64(extras);
    const Wide64 first = sizes & UINT32_MAX, both = first + (sizes >> 32);
    const Wide64 pairs = (fields & UINT32_MAX) | fields >> 32 << first;
    for (size_t k = 0; k < 4; k += sizeof(T) == 2 ? 2 : 1) {
      if constexpr (sizeof(T) == 2) {  // at most 12 extra bits each, so four fit
        bits.put(pairs[k] | pairs[k + 1] << both[k], static_cast<unsigned>(both[k] + both[k + 1]));
      } else {
        bits.put(pairs[k], static_cast<unsigned>(both[k]));
      }
    }
  }
  writer = bits;
  return i;
}

// Eight fields of extra bits take at most 8 * 31 bits and start within the first byte, so one
// 32-byte load has them all. The prefix sums of their sizes give each field's position in that
// load. Two permutations fetch the lane that it starts in and the next one, and shifts extract it.
//
//   sizes       5   9  20  11 ...   after 3 bits of the first byte
//   positions   3   8  17  37 ...   so the third is bits 17 to 31 of lane 0, and 5 bits of lane 1
template <class T>
PREFIXCODE_VECTOR size_t join_integers(Buckets<T> scale, const uint8_t* buckets, size_t count,
                                       uint8_t* out, BitReader& reader) {
  const uint32_t sign_bits = scale.is_zigzag;
  BitReader bits = reader;
  // The last 32 bytes are read from a zero-padded copy, so that no load passes the end of the
  // block. The loop stops once the position is past the end, so `at - tail_start` is at most 32.
  const size_t tail_start = bits.size() - std::min(bits.size(), kWide);
  uint8_t tail[2 * kWide] = {};
  std::copy(bits.bytes() + tail_start, bits.bytes() + bits.size(), tail);
  size_t i = 0;
  for (; i + 8 <= count && bits.position() / 8 <= bits.size(); i += 8) {
    const size_t at = bits.position() / 8;
    const auto first_bit = static_cast<uint32_t>(bits.position() % 8);
    const Wide32 heads = get_eight<uint8_t>(buckets + i), levels = heads >> scale.kept;
    const Wide32 extras = levels - (Wide32(levels != 0) & 1);
    const Wide32 ends = running_sums(extras), places = ends - extras + first_bit;
    const auto words = get<Wide32>(at < tail_start ? bits.bytes() + at : tail + (at - tail_start));
    const Wide32 lanes = places >> 5, shifts = places & 31;
    const Wide32 high = pick_lanes(words, lanes + 1) << 1 << (31 - shifts);
    const Wide32 fields = (pick_lanes(words, lanes) >> shifts | high) & ((1 << extras) - 1);
    const Wide32 offsets = ((heads - (extras << scale.kept)) << extras) + fields;
    put_eight<T>(out + i * sizeof(T),
                 scale.base + (offsets >> sign_bits ^ (0 - (offsets & sign_bits))));
    bits.skip(ends[7]);
  }
  reader = bits;
  return i;
}

}  // namespace simd
#endif

// Writes a bucket for each of `count` integers to `buckets`, and their extra bits to `fields`.
// Returns the end of `fields`. Also sets `scale.kept`.
template <class T>
PREFIXCODE_NO_INLINE uint8_t* split_integers(Buckets<T>& scale, const uint8_t* bytes, size_t count,
                                             uint8_t* buckets, uint8_t* fields) {
  scale.fit(in_vectors([&] { return plain::all_offset_bits(scale, bytes, count); }));
  BitWriter bits(fields);
  size_t done = 0;
#ifdef PREFIXCODE_AVX2
  if constexpr (sizeof(T) < 8) {
    if (uses_vectors()) done = simd::split_integers(scale, bytes, count, buckets, bits);
  }
#endif
  return in_vectors([&] {
    return plain::split_integers(scale, bytes + done * sizeof(T), count - done, buckets + done,
                                 bits)
        .finish();
  });
}

// The inverse, which reads the extra bits from the cursor. Checking the largest bucket first keeps
// every shift in the loops below the width of T.
template <class T>
PREFIXCODE_NO_INLINE void join_integers(Buckets<T> scale, const uint8_t* buckets, size_t count,
                                        Cursor& cursor, uint8_t* out) {
  const unsigned top = largest<uint8_t>(buckets, count);
  if (std::max(top >> scale.kept, 1u) - 1 + scale.kept >= scale.kBits)
    refuse("an integer is too large for its width");
  BitReader bits(cursor);
  size_t done = 0;
#ifdef PREFIXCODE_AVX2
  if constexpr (sizeof(T) < 8) {
    if (uses_vectors()) done = simd::join_integers(scale, buckets, count, out, bits);
  }
#endif
  in_vectors([&] {
    return plain::join_integers(scale, buckets + done, count - done, out + done * sizeof(T), bits);
  }).finish(cursor);
}

}  // namespace prefixcode

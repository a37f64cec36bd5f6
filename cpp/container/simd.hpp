// Wrappers for the few operations in which AVX2 and NEON differ. Everything else in vector.hpp uses
// the vector extensions of GCC and Clang. The AVX2 versions have the comments.
#pragma once

#include <cstring>

#include "../compiler.hpp"
#include "kernels.hpp"

#if defined(PREFIXCODE_AVX2)
#include <immintrin.h>
#elif defined(PREFIXCODE_NEON)
#include <arm_neon.h>
#endif

#ifdef PREFIXCODE_VECTOR
namespace prefixcode::simd {

#ifdef PREFIXCODE_AVX2
constexpr size_t kWide = 32;
using WideBits = uint32_t;  // a bit for each byte
#else
constexpr size_t kWide = 16;
using WideBits = uint16_t;
#endif
static_assert(kWide <= kRankPadding);

// A wide vector is one (NEON) or two (AVX2) lanes of 16 bytes. A byte shuffle stays within its
// lane.
using Lane PREFIXCODE_VECTOR_BYTES(16) = uint8_t;
using Wide PREFIXCODE_VECTOR_BYTES(kWide) = uint8_t;
using Wide16 PREFIXCODE_VECTOR_BYTES(kWide) = uint16_t;
using Wide32 PREFIXCODE_VECTOR_BYTES(kWide) = uint32_t;
using Wide64 PREFIXCODE_VECTOR_BYTES(kWide) = uint64_t;

// An unaligned load and store.
template <class Vector>
PREFIXCODE_VECTOR Vector get(const uint8_t* bytes) {
  Vector vector;
  std::memcpy(&vector, bytes, sizeof vector);
  return vector;
}

template <class Vector>
PREFIXCODE_VECTOR void put(uint8_t* bytes, Vector vector) {
  std::memcpy(bytes, &vector, sizeof vector);
}

#ifdef PREFIXCODE_AVX2

// A byte shuffle: result[i] = table[at[i]]. An index of 128 or more gives 0. Indices 16 to 127 are
// not allowed, since AVX2 and NEON treat them differently.
PREFIXCODE_VECTOR Lane look_up_lane(Lane table, Lane at) {
  return Lane(_mm_shuffle_epi8(__m128i(table), __m128i(at)));
}
PREFIXCODE_VECTOR Wide look_up(Wide table, Wide at) {
  return Wide(_mm256_shuffle_epi8(__m256i(table), __m256i(at)));
}
// The same, but any index of 16 or more gives 0: a saturating add of 0x70 takes it to 128 or more.
PREFIXCODE_VECTOR Wide look_up_any(Wide table, Wide at) {
  return look_up(table, Wide(_mm256_adds_epu8(__m256i(at), _mm256_set1_epi8(0x70))));
}
// Loads and stores whose lanes are `step` bytes apart in memory. A step of 0 broadcasts one lane.
PREFIXCODE_VECTOR Wide get_lanes(const uint8_t* bytes, size_t step) {
  return Wide(_mm256_set_m128i(__m128i(get<Lane>(bytes + step)), __m128i(get<Lane>(bytes))));
}
PREFIXCODE_VECTOR void put_lanes(uint8_t* bytes, size_t step, Wide wide) {
  put(bytes, _mm256_castsi256_si128(__m256i(wide)));
  put(bytes + step, _mm256_extracti128_si256(__m256i(wide), 1));
}
// Loads 8 bytes, and clears the other 8.
PREFIXCODE_VECTOR Lane get_half(const uint8_t* bytes) {
  return Lane(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(bytes)));
}
// `set` where a flag is all ones, and `clear` where it is 0.
PREFIXCODE_VECTOR Wide blend(Wide flags, Wide set, Wide clear) {
  return Wide(_mm256_blendv_epi8(__m256i(clear), __m256i(set), __m256i(flags)));
}
// Joins each two neighbouring elements of 8 or 16 bits into low + (high << width). Both must be
// below 2^width, and the width at most 6, so that the multiplier fits a signed byte.
PREFIXCODE_VECTOR Wide joined_bytes(Wide fields, unsigned width) {
  return Wide(_mm256_maddubs_epi16(__m256i(fields), _mm256_set1_epi16(1 | 256 << width)));
}
PREFIXCODE_VECTOR Wide joined_pairs(Wide fields, unsigned width) {
  return Wide(_mm256_madd_epi16(__m256i(fields), _mm256_set1_epi32(1 | 65536 << width)));
}
// Movemask: bit i is set if byte i is 0xFF. Every byte must be 0 or 0xFF.
PREFIXCODE_VECTOR WideBits bits_of(Wide flags) { return _mm256_movemask_epi8(__m256i(flags)); }
// `unzip` de-interleaves: x gets the even bytes of x and y, and y the odd ones. `zip` is its
// inverse. Packing works within lanes, so the permutation 0xD8 swaps the middle two 64-bit
// quarters.
PREFIXCODE_VECTOR void unzip(Wide& x, Wide& y) {
  const __m256i even = _mm256_packus_epi16(__m256i(Wide16(x) & 0xFF), __m256i(Wide16(y) & 0xFF));
  const __m256i odd = _mm256_packus_epi16(__m256i(Wide16(x) >> 8), __m256i(Wide16(y) >> 8));
  x = Wide(_mm256_permute4x64_epi64(even, 0xD8)), y = Wide(_mm256_permute4x64_epi64(odd, 0xD8));
}
PREFIXCODE_VECTOR void zip(Wide& x, Wide& y) {
  const __m256i even = _mm256_permute4x64_epi64(__m256i(x), 0xD8);
  const __m256i odd = _mm256_permute4x64_epi64(__m256i(y), 0xD8);
  x = Wide(_mm256_unpacklo_epi8(even, odd)), y = Wide(_mm256_unpackhi_epi8(even, odd));
}
PREFIXCODE_VECTOR uint32_t crc_step(uint32_t state, uint64_t word) {
  return static_cast<uint32_t>(_mm_crc32_u64(state, word));
}
// In each lane, low(x) low(y) + high(x) high(y), multiplied as polynomials over GF(2).
PREFIXCODE_CARRYLESS Wide carryless_products(Wide x, Wide64 y) {
  return Wide(_mm256_clmulepi64_epi128(__m256i(x), __m256i(y), 0x00)) ^
         Wide(_mm256_clmulepi64_epi128(__m256i(x), __m256i(y), 0x11));
}

#else

inline Lane look_up_lane(Lane table, Lane at) {
  return Lane(vqtbl1q_u8(uint8x16_t(table), uint8x16_t(at)));
}
inline Wide look_up(Wide table, Wide at) { return look_up_lane(table, at); }
inline Wide look_up_any(Wide table, Wide at) { return look_up_lane(table, at); }
inline Wide get_lanes(const uint8_t* bytes, size_t) { return get<Wide>(bytes); }
inline void put_lanes(uint8_t* bytes, size_t, Wide wide) { put(bytes, wide); }
inline Lane get_half(const uint8_t* bytes) {
  return Lane(vcombine_u8(vld1_u8(bytes), vdup_n_u8(0)));
}
inline Wide blend(Wide flags, Wide set, Wide clear) {
  return Wide(vbslq_u8(uint8x16_t(flags), uint8x16_t(set), uint8x16_t(clear)));
}
inline Wide joined_bytes(Wide fields, unsigned width) {
  return Wide((Wide16(fields) & 0xFF) | Wide16(fields) >> (8 - width));
}
inline Wide joined_pairs(Wide fields, unsigned width) {
  return Wide((Wide32(fields) & 0xFFFF) | Wide32(fields) >> (16 - width));
}
inline WideBits bits_of(Wide flags) {
  const auto places =
      uint8x16_t(flags & Wide{1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128});
  return vaddv_u8(vget_low_u8(places)) | vaddv_u8(vget_high_u8(places)) << 8;
}
inline void unzip(Wide& x, Wide& y) {
  const uint8x16x2_t both = vuzpq_u8(uint8x16_t(x), uint8x16_t(y));
  x = Wide(both.val[0]), y = Wide(both.val[1]);
}
inline void zip(Wide& x, Wide& y) {
  const uint8x16x2_t both = vzipq_u8(uint8x16_t(x), uint8x16_t(y));
  x = Wide(both.val[0]), y = Wide(both.val[1]);
}

#endif

}  // namespace prefixcode::simd
#endif

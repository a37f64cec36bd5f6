// AVX2 operations on eight 32-bit lanes, for the integer loops of buckets.hpp and transforms.hpp.
// On other CPUs those loops have only their portable versions.
#pragma once

#include "../cpu.hpp"
#include "simd.hpp"

namespace prefixcode {

#ifdef PREFIXCODE_AVX2
namespace simd {

// Loads eight unsigned numbers of 1, 2 or 4 bytes, zero-extended. `put_eight` truncates them again.
template <class T>
PREFIXCODE_VECTOR Wide32 get_eight(const uint8_t* bytes) {
  if constexpr (sizeof(T) == 1) return Wide32(_mm256_cvtepu8_epi32(__m128i(get_half(bytes))));
  if constexpr (sizeof(T) == 2) return Wide32(_mm256_cvtepu16_epi32(__m128i(get<Lane>(bytes))));
  if constexpr (sizeof(T) == 4) return get<Wide32>(bytes);
}

template <class T>
PREFIXCODE_VECTOR void put_eight(uint8_t* bytes, Wide32 lanes) {
  if constexpr (sizeof(T) == 4) {
    put(bytes, lanes);
  } else {
    const auto cut = __m256i(lanes & T(~T{0}));
    const __m128i shorts =
        _mm_packus_epi32(_mm256_castsi256_si128(cut), _mm256_extracti128_si256(cut, 1));
    if constexpr (sizeof(T) == 2) put(bytes, shorts);
    if constexpr (sizeof(T) == 1)
      _mm_storel_epi64(reinterpret_cast<__m128i*>(bytes), _mm_packus_epi16(shorts, shorts));
  }
}

// result[i] = lanes[indices[i] % 8].
PREFIXCODE_VECTOR Wide32 pick_lanes(Wide32 lanes, Wide32 indices) {
  return Wide32(_mm256_permutevar8x32_epi32(__m256i(lanes), __m256i(indices)));
}

// Inclusive prefix sums: first within each 128-bit half, and then from the low half to the high.
PREFIXCODE_VECTOR Wide32 running_sums(Wide32 lanes) {
  lanes += Wide32(Wide64(lanes) << 32);
  lanes += Wide32(_mm256_slli_si256(_mm256_shuffle_epi32(__m256i(lanes), 0x55), 8));
  const __m256i lasts = _mm256_shuffle_epi32(__m256i(lanes), 0xFF);
  return lanes + Wide32(_mm256_permute2x128_si256(lasts, lasts, 0x08));
}

// floor(log2) of lanes from 1 to 2^31 - 1, read from the exponent of a float. Clearing the bit
// below the highest keeps the conversion from rounding up to the next power of two.
PREFIXCODE_VECTOR Wide32 highest_bits(Wide32 lanes) {
  return (Wide32(_mm256_cvtepi32_ps(__m256i(lanes & ~(lanes >> 1)))) >> 23) - 127;
}

}  // namespace simd
#endif

}  // namespace prefixcode

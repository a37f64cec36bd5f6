// Choosing CPU features at run time, and unaligned access to bit streams.
#pragma once

#include <atomic>
#include <cstdint>
#include <cstring>

#include "compiler.hpp"

namespace prefixcode {

inline uint64_t load_big_endian(const uint8_t* bytes) {
  uint64_t word;
  std::memcpy(&word, bytes, sizeof word);
  return bytes_reversed(word);
}

inline void store_word(uint8_t* bytes, uint64_t word) { std::memcpy(bytes, &word, sizeof word); }

// Set by the tests, so that the portable loops run on every machine.
inline std::atomic<bool> force_portable{false};

#ifdef PREFIXCODE_BMI2
template <class Loop>
PREFIXCODE_BMI2 PREFIXCODE_FLATTEN auto with_bmi2(const Loop& loop) {
  return loop();
}
#endif

// Runs a scalar `loop`, compiled for BMI2 if the CPU has it. Its shifts take their count in any
// register, which speeds up bit readers and writers.
template <class Loop>
auto on_best_cpu(const Loop& loop) {
#ifdef PREFIXCODE_BMI2
  if (has_bmi2() && !force_portable) return with_bmi2(loop);
#endif
  return loop();
}

#ifdef PREFIXCODE_AVX2
inline bool uses_vectors() {
  static const bool is_there = has_vectors();
  return is_there && !force_portable;
}

template <class Loop>
PREFIXCODE_FLATTEN PREFIXCODE_VECTOR auto with_avx2(const Loop& loop) {
  return loop();
}
#endif

// Runs a `loop` that the compiler can auto-vectorise, compiled for AVX2 and BMI2 if the CPU has
// them. FMA stays off, so floating-point results are the same on both paths.
template <class Loop>
auto in_vectors(const Loop& loop) {
#ifdef PREFIXCODE_AVX2
  if (uses_vectors()) return with_avx2(loop);
#endif
  return loop();
}

}  // namespace prefixcode

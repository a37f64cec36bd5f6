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

// Runs `loop`, compiled with BMI2's shifts if the CPU has them. They take a count in any register.
template <class Loop>
auto on_best_cpu(const Loop& loop) {
#ifdef PREFIXCODE_BMI2
  if (has_bmi2() && !force_portable) return with_bmi2(loop);
#endif
  return loop();
}

#ifdef PREFIXCODE_WIDE
template <class Loop>
PREFIXCODE_WIDE PREFIXCODE_FLATTEN void with_avx2(const Loop& loop) {
  loop();
}
#endif

// Runs a plain `loop` that the compiler can vectorise, compiled for AVX2 if the CPU has it.
template <class Loop>
void on_widest_vectors(const Loop& loop) {
#ifdef PREFIXCODE_WIDE
  if (has_vectors() && !force_portable) return with_avx2(loop);
#endif
  loop();
}

}  // namespace prefixcode

// Choosing CPU features at run time, and unaligned access to bit streams.
#pragma once

#include <atomic>
#include <cstdint>
#include <cstring>

namespace prefixcode {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the coders assume a little-endian CPU");

inline uint64_t load_big_endian(const uint8_t* bytes) {
  uint64_t word;
  std::memcpy(&word, bytes, sizeof word);
  return __builtin_bswap64(word);
}

inline void store_word(uint8_t* bytes, uint64_t word) { std::memcpy(bytes, &word, sizeof word); }

// Set by the tests, so that the portable loops run on every machine.
inline std::atomic<bool> force_portable{false};

#ifdef __x86_64__
template <class Loop>
[[gnu::target("bmi,bmi2"), gnu::flatten]] auto with_bmi2(const Loop& loop) {
  return loop();
}
#endif

// Runs `loop`, compiled with BMI2's shifts if the CPU has them. They take a count in any register.
template <class Loop>
auto on_best_cpu(const Loop& loop) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("bmi2") && !force_portable) return with_bmi2(loop);
#endif
  return loop();
}

}  // namespace prefixcode

// Everything that is not standard C++17, each with a standard fallback that gives the same results.
//
// The fallbacks are used by every compiler but GCC and Clang, and by those too if
// PREFIXCODE_STANDARD is defined. clang-cl also gets them, since it links no runtime library for
// 128-bit arithmetic or for detecting CPU features.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>

#if defined(__GNUC__) && !defined(_MSC_VER) && !defined(PREFIXCODE_STANDARD)
#define PREFIXCODE_GNU
#if defined(__x86_64__)
#define PREFIXCODE_AVX2
#elif defined(__aarch64__)
#define PREFIXCODE_NEON
#endif
#endif

#if defined(PREFIXCODE_NEON) && defined(__linux__)
#include <sys/auxv.h>
#endif
#ifdef __MINGW32__
#include <pthread.h>

#include <memory>
#include <new>
#endif

// MSVC does not define __BYTE_ORDER__, and has only little-endian targets.
#ifdef __BYTE_ORDER__
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the coders assume a little-endian CPU");
#endif
static_assert(std::numeric_limits<double>::is_iec559, "doubles are read as their bits");

// Hints, which change only the speed.
#ifdef PREFIXCODE_GNU
#define PREFIXCODE_PRAGMA(text) _Pragma(#text)
#define PREFIXCODE_UNROLL(times) PREFIXCODE_PRAGMA(GCC unroll times)
#define PREFIXCODE_RARELY(condition) __builtin_expect(condition, 0)
#define PREFIXCODE_PREFETCH(address) __builtin_prefetch(address)
#define PREFIXCODE_ALWAYS_INLINE [[gnu::always_inline]]
#define PREFIXCODE_FLATTEN [[gnu::flatten]]
// For code that runs seldom: it is compiled once and for size, even below PREFIXCODE_FLATTEN.
#define PREFIXCODE_COLD [[gnu::cold, gnu::noinline]]
// For code that gains nothing from a copy in each caller.
#define PREFIXCODE_NO_INLINE [[gnu::noinline]]
#else
#define PREFIXCODE_UNROLL(times)
#define PREFIXCODE_RARELY(condition) (condition)
#define PREFIXCODE_PREFETCH(address)
#define PREFIXCODE_ALWAYS_INLINE
#define PREFIXCODE_FLATTEN
#define PREFIXCODE_COLD
#define PREFIXCODE_NO_INLINE
#endif

// PREFIXCODE_VECTOR marks a function that uses SIMD instructions. Where it is not defined, the
// portable loops of container/kernels.hpp are used.
#if defined(PREFIXCODE_AVX2)
#define PREFIXCODE_VECTOR [[gnu::target("avx2,bmi,bmi2,popcnt")]] inline
#define PREFIXCODE_CARRYLESS [[gnu::target("avx2,bmi,bmi2,popcnt,pclmul,vpclmulqdq")]] inline
#define PREFIXCODE_BMI2 [[gnu::target("bmi,bmi2")]]
#elif defined(PREFIXCODE_NEON)
#define PREFIXCODE_VECTOR inline
#endif
#ifdef PREFIXCODE_VECTOR
#define PREFIXCODE_VECTOR_BYTES(bytes) [[gnu::vector_size(bytes)]]
#endif

namespace prefixcode {

// Always compiled, so that the tests can run them beside the built-ins.
namespace standard {

// Arithmetic modulo 2^128. It converts only from and to uint64_t, and does not divide.
class uint128_t {
 public:
  uint128_t() = default;
  constexpr uint128_t(uint64_t low) : low_(low), high_(0) {}
  constexpr explicit operator uint64_t() const { return low_; }

  friend constexpr bool operator==(uint128_t x, uint128_t y) {
    return ((x.low_ ^ y.low_) | (x.high_ ^ y.high_)) == 0;
  }
  friend constexpr bool operator<(uint128_t x, uint128_t y) {
    return (x.high_ < y.high_) | ((x.high_ == y.high_) & (x.low_ < y.low_));
  }
  friend constexpr bool operator!=(uint128_t x, uint128_t y) { return !(x == y); }
  friend constexpr bool operator>(uint128_t x, uint128_t y) { return y < x; }

  friend constexpr uint128_t operator+(uint128_t x, uint128_t y) {
    const uint64_t low = x.low_ + y.low_;
    return {low, x.high_ + y.high_ + (low < x.low_)};
  }
  friend constexpr uint128_t operator-(uint128_t x, uint128_t y) {
    return {x.low_ - y.low_, x.high_ - y.high_ - (x.low_ < y.low_)};
  }
  friend constexpr uint128_t operator*(uint128_t x, uint128_t y) {
    // Schoolbook multiplication of the low words, in 32-bit halves. The product of two halves plus
    // two more halves still fits 64 bits.
    constexpr uint64_t kHalf = 0xFFFFFFFF;
    const uint64_t x0 = x.low_ & kHalf, x1 = x.low_ >> 32, y0 = y.low_ & kHalf, y1 = y.low_ >> 32;
    const uint64_t first = x1 * y0 + (x0 * y0 >> 32), second = x0 * y1 + (first & kHalf);
    const uint64_t carried = x1 * y1 + (first >> 32) + (second >> 32);
    return {x.low_ * y.low_, carried + x.low_ * y.high_ + x.high_ * y.low_};
  }

  // For fewer than 128 places. Shifting in two steps avoids an undefined shift by 64.
  friend constexpr uint128_t operator<<(uint128_t x, unsigned places) {
    if (places >= 64) return {0, x.low_ << (places - 64)};
    return {x.low_ << places, x.high_ << places | x.low_ >> 1 >> (63 - places)};
  }
  friend constexpr uint128_t operator>>(uint128_t x, unsigned places) {
    if (places >= 64) return {x.high_ >> (places - 64), 0};
    return {x.low_ >> places | x.high_ << 1 << (63 - places), x.high_ >> places};
  }

 private:
  constexpr uint128_t(uint64_t low, uint64_t high) : low_(low), high_(high) {}

  uint64_t low_, high_;
};

// A double holds either half of the word exactly, and its exponent is the answer.
inline unsigned highest_bit(uint64_t word) {
  const unsigned skipped = word >> 32 != 0 ? 32 : 0;
  const auto half = static_cast<double>(static_cast<int64_t>(word >> skipped));
  uint64_t bits;
  std::memcpy(&bits, &half, sizeof bits);
  return static_cast<unsigned>(bits >> 52) - 1023 + skipped;
}

// Each of the 64 left shifts of a de Bruijn sequence has different top six bits, which identify it.
inline constexpr uint64_t kDeBruijn = 0x03F79D71B4CB0A89;
inline constexpr std::array<uint8_t, 64> kDeBruijnShifts = [] {
  std::array<uint8_t, 64> shifts{};
  for (uint8_t shift = 0; shift < 64; ++shift) shifts[kDeBruijn << shift >> 58] = shift;
  return shifts;
}();

inline unsigned lowest_bit(uint64_t word) {
  return kDeBruijnShifts[(word & (0 - word)) * kDeBruijn >> 58];
}

// Population count: sums of 2, 4 and 8 bits in parallel, and then a product that adds up the bytes.
inline unsigned ones_in(uint64_t word) {
  word -= word >> 1 & 0x5555555555555555;
  word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
  word = (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F;
  return static_cast<unsigned>(word * 0x0101010101010101 >> 56);
}

inline uint64_t bytes_reversed(uint64_t word) {
  word = (word & 0x00FF00FF00FF00FF) << 8 | (word >> 8 & 0x00FF00FF00FF00FF);
  word = (word & 0x0000FFFF0000FFFF) << 16 | (word >> 16 & 0x0000FFFF0000FFFF);
  return word << 32 | word >> 32;
}

inline unsigned opaque(unsigned value) { return value; }

}  // namespace standard

#if defined(PREFIXCODE_GNU) && defined(__SIZEOF_INT128__)
__extension__ using uint128_t = unsigned __int128;
#else
using standard::uint128_t;
#endif

#ifdef PREFIXCODE_GNU
// The positions of the highest and the lowest set bit. The word must not be 0.
inline unsigned highest_bit(uint64_t word) { return 63 ^ __builtin_clzll(word); }
inline unsigned lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
inline unsigned ones_in(uint64_t word) { return __builtin_popcountll(word); }
inline uint64_t bytes_reversed(uint64_t word) { return __builtin_bswap64(word); }
// Returns the value, but hides it from constant propagation.
inline unsigned opaque(unsigned value) {
  __asm__("" : "+r"(value));
  return value;
}
#else
using standard::bytes_reversed;
using standard::highest_bit;
using standard::lowest_bit;
using standard::ones_in;
using standard::opaque;
#endif

#if defined(PREFIXCODE_AVX2)
inline bool has_bmi2() { return __builtin_cpu_supports("bmi2"); }
inline bool has_vectors() { return __builtin_cpu_supports("avx2") && has_bmi2(); }
inline bool has_crc() { return has_vectors(); }
inline bool has_carryless() { return has_vectors() && __builtin_cpu_supports("vpclmulqdq"); }
#elif defined(PREFIXCODE_NEON)
inline bool has_vectors() { return true; }
inline bool has_crc() {
#ifdef __linux__
  return getauxval(AT_HWCAP) & HWCAP_CRC32;
#else
  return false;
#endif
}
// In assembly, since GCC and Clang disagree on how to enable the intrinsic for one function.
inline uint32_t crc_step(uint32_t state, uint64_t word) {
  __asm__(".arch_extension crc\n\tcrc32cx %w0, %w0, %x1" : "+r"(state) : "r"(word));
  return state;
}
#endif

// A thread-local T, destroyed when the thread ends.
template <class T>
T& of_this_thread() {
#ifdef __MINGW32__
  // MinGW may free the storage of a thread_local before it runs the destructor.
  static const pthread_key_t key = [] {
    pthread_key_t made;
    if (pthread_key_create(&made, [](void* own) { delete static_cast<T*>(own); }) != 0)
      throw std::bad_alloc();
    return made;
  }();
  if (void* const own = pthread_getspecific(key)) return *static_cast<T*>(own);
  auto own = std::make_unique<T>();
  if (pthread_setspecific(key, own.get()) != 0) throw std::bad_alloc();
  return *own.release();
#else
  thread_local T own;
  return own;
#endif
}

}  // namespace prefixcode

// Differences from a base, and grouping them by the exponents of the base's numbers.
//
// A model's weight changes by about the same amount in fine-tuning whatever its size. In ulps, that
// is twice as many for each step down of the exponent. So the differences with one exponent have
// similar sizes, and each such group gets its own code.
#pragma once

#include <array>
#include <numeric>

#include "histogram.hpp"
#include "transforms.hpp"

namespace prefixcode {

// Subtracts and adds a base. Floats are first mapped to integers, as by `float_order`. Low bits
// that are zero in all the numbers, as when a float32 holds a bfloat16, are shifted out.
template <class T>
class Difference {
 public:
  Difference(bool are_floats, unsigned zero_bits)
      : floats_(are_floats ? kAll : T{0}), kept_(T(kAll << zero_bits)), zero_bits_(zero_bits) {}

  T between(T value, T base) const {
    const auto whole = T((in_order(value) & kept_) - (in_order(base) & kept_));
    const T sign = sign_mask(whole);
    return T(T(whole ^ sign) >> zero_bits_ ^ sign);
  }
  T added(T difference, T base) const {
    return in_order(T((in_order(base) & kept_) + T(difference << zero_bits_))) & kept_;
  }

 private:
  static constexpr T kAll = T(~T{0});
  T in_order(T bits) const { return T(bits ^ (sign_mask(bits) & floats_) >> 1); }

  T floats_, kept_;
  unsigned zero_bits_;
};

template <class T>
class ExponentGroups {
 public:
  // The group of a number is the eight bits of its base from `shift` on, without the sign.
  ExponentGroups(const uint8_t* base, size_t count, unsigned shift) : groups_(count) {
    fill_in_vectors(groups_.data(), 0, count, [=](size_t i) {
      return static_cast<uint8_t>(T(item<T>(base, i) & (kTopBit<T> - 1)) >> shift);
    });
    sizes_ = count_bytes(groups_.data(), count);
  }

  // Calls work(first, size) with the range of each non-empty group in the sorted array.
  template <class Work>
  void each(const Work& work) const {
    for (size_t group = 0, first = 0; group < sizes_.size(); first += sizes_[group++]) {
      if (sizes_[group] > 0) work(first, size_t{sizes_[group]});
    }
  }

  // A stable counting sort, and its inverse.
  void sort(const uint8_t* in, uint8_t* sorted) const {
    walk([=](size_t i, size_t place) { set_item(sorted, place, item<T>(in, i)); });
  }
  void unsort(const uint8_t* sorted, uint8_t* out) const {
    walk([=](size_t i, size_t place) { set_item(out, i, item<T>(sorted, place)); });
  }

 private:
  // Calls move(index, sorted index) for each number. A few groups have most of the numbers, so each
  // step would wait for the counter that the previous one stored. Walking from both ends at once
  // gives the CPU two independent chains.
  template <class Move>
  PREFIXCODE_NO_INLINE void walk(Move move) const {
    Histogram ends, firsts;
    std::partial_sum(sizes_.begin(), sizes_.end(), ends.begin());
    for (size_t group = 0; group < ends.size(); ++group)
      firsts[group] = ends[group] - sizes_[group];
    const uint8_t* const groups = groups_.data();
    size_t low = 0, high = groups_.size();
    PREFIXCODE_UNROLL(2)
    for (size_t pairs = high / 2; pairs > 0; --pairs) {
      --high;
      move(low, firsts[groups[low]]++);
      move(high, --ends[groups[high]]);
      ++low;
    }
    if (low < high) move(low, firsts[groups[low]]);
  }

  Buffer<uint8_t> groups_;
  Histogram sizes_;
};

template <class T>
void subtract_base(const uint8_t* in, const uint8_t* base, size_t count, Difference<T> way,
                   uint8_t* out) {
  fill_in_vectors(out, 0, count,
                  [=](size_t i) { return way.between(item<T>(in, i), item<T>(base, i)); });
}

// The inverse, in place.
template <class T>
void add_base(uint8_t* bytes, const uint8_t* base, size_t count, Difference<T> way) {
  fill_in_vectors(bytes, 0, count,
                  [=](size_t i) { return way.added(item<T>(bytes, i), item<T>(base, i)); });
}

}  // namespace prefixcode

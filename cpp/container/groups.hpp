// Sorting numbers into groups by the exponents of other numbers, those of a base.
//
// A weight and its fine-tuned successor differ by about the same amount whatever their size. In
// units of the last place, that is twice as many for each step down of the exponent. So the
// differences of one group are alike, and have a code of their own.
#pragma once

#include <array>
#include <numeric>

#include "histogram.hpp"
#include "transforms.hpp"

namespace prefixcode {

// `float_order` where `mask` is all ones, and else the number as it is.
template <class T>
T float_order_if(T bits, T mask) {
  return T(bits ^ (sign_mask(bits) & mask) >> 1);
}

template <class T>
class Groups {
 public:
  // The group of a number is the eight bits of its base from `shift` on, without the sign.
  Groups(const uint8_t* base, size_t count, unsigned shift) : groups_(count) {
    fill_in_vectors(groups_.data(), 0, count, [=](size_t i) {
      return static_cast<uint8_t>(T(item<T>(base, i) & (kTopBit<T> - 1)) >> shift);
    });
    sizes_ = count_bytes(groups_.data(), count);
  }

  // Calls work(first, size) for each group that has any numbers, with their places once sorted.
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
  // A few groups have most of the numbers, so each step would wait for the counter that the step
  // before has just stored. Walking from both ends at once gives the CPU two chains to overlap.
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

// out[i] = in[i] - base[i], of floats in order if they are floats.
template <class T>
void subtract_base(const uint8_t* in, const uint8_t* base, size_t count, bool are_floats,
                   uint8_t* out) {
  const T floats = are_floats ? T(~T{0}) : T{0};
  fill_in_vectors(out, 0, count, [=](size_t i) {
    return T(float_order_if(item<T>(in, i), floats) - float_order_if(item<T>(base, i), floats));
  });
}

// The inverse, in place.
template <class T>
void add_base(uint8_t* bytes, const uint8_t* base, size_t count, bool are_floats) {
  const T floats = are_floats ? T(~T{0}) : T{0};
  fill_in_vectors(bytes, 0, count, [=](size_t i) {
    return float_order_if(T(item<T>(bytes, i) + float_order_if(item<T>(base, i), floats)), floats);
  });
}

}  // namespace prefixcode

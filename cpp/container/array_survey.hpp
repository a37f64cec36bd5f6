// What a sample of an array says of the transforms. Costs are for one number, in units of 2^-16
// bits, and use integers only, so that every machine chooses alike.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "fields.hpp"
#include "integers.hpp"
#include "transforms.hpp"

namespace prefixcode {

constexpr int64_t kOneBit = 1 << 16;

using Strides = std::vector<size_t>;

// One way to code the numbers.
struct Way {
  int64_t cost;
  bool is_sparse = false;
  Strides strides = {};  // of the differences, if any
};

// `count` times lg(all / count).
inline int64_t surprise(size_t count, size_t all) {
  if (count == 0) return 0;
  return static_cast<int64_t>(count) *
         (fixed_lg(static_cast<uint32_t>(all)) - fixed_lg(static_cast<uint32_t>(count)));
}

template <class T>
class ArraySurvey {
 public:
  T commonest;
  size_t distinct;  // an estimate for the whole array

  // For at least 64 numbers.
  ArraySurvey(const uint8_t* bytes, size_t count, Order order)
      : bytes_(bytes), count_(count), order_(order), size_(std::min(kSample, count / 2 + 1)) {
    // Even steps could meet the same column of a matrix each time.
    for (uint64_t k = 0, state = 0, step = count / size_; k < size_; ++k) {
      state = state * 6364136223846793005 + 1442695040888963407;
      places_[k] = static_cast<uint32_t>(k * count / size_ + ((state >> 32) * step >> 32));
      sample_[k] = at(places_[k], 0);
    }
    count_repeats();
    plain_ = without_differences();
  }

  // The cheapest of no differences, and those along one or two of the axes.
  Way best(const Strides& axes) const {
    Way found = plain_;
    const auto consider = [&](const Strides& strides) {
      if (Way way = with_differences(strides); way.cost < found.cost) found = way;
    };
    for (const size_t stride : axes) consider({stride});
    if (axes.size() > 1) consider({axes[0], axes[1]});
    if (found.strides.empty()) return plain_;
    for (size_t k = 0; k < axes.size(); ++k) {
      for (size_t other = k; other < axes.size(); ++other) {
        if (k + other != 1) consider({axes[k], axes[other]});
      }
    }
    // Differences take time, so they must clearly pay.
    const int64_t rival = usual_cost();
    return found.cost < rival - rival / 64 ? found : plain_;
  }

  // Whether neighbours are more alike than any two numbers are. Differences of the numbers
  // themselves may still not pay, if there are wide gaps between the values.
  bool is_smooth(const Strides& axes) const {
    Lengths lengths{};
    for (size_t k = 0; k < size_; ++k)
      ++lengths[folded_length(T(sample_[k] - sample_[k * 389 % size_]))];
    const int64_t strangers = way_of(lengths).cost;
    return std::any_of(axes.begin(), axes.end(), [&](size_t stride) {
      return with_differences({stride}).cost < strangers - kOneBit;
    });
  }

  // Whether so few of the values in their range occur that a list of them would pay.
  bool has_few_values() const {
    if (sizeof(T) == 1 || !has_repeats_ || distinct >= count_ / 2) return false;
    const auto beats = [&](int64_t cost) {
      return by_value_ + table_cost(distinct) < cost - cost / 8;
    };
    return beats(plain_.cost) && beats(usual_cost());
  }

  // An entry takes about the bits that its index saves, and two more.
  int64_t table_cost(size_t entries) const {
    const int64_t each = std::max<int64_t>(plain_.cost - by_value_, 0) + 2 * kOneBit;
    return each * static_cast<int64_t>(entries) / static_cast<int64_t>(count_);
  }

 private:
  static constexpr size_t kSample = 1024;
  static constexpr unsigned kSlotBits = 12;
  using Lengths = std::array<uint32_t, 8 * sizeof(T) + 1>;  // how many numbers have each bit length

  // The number `back` places before place i, with floats in order. Before the start come zeros.
  T at(size_t i, size_t back) const {
    const T bits = back > i ? T{0} : item<T>(bytes_, i - back);
    return order_ == Order::kFloat ? float_order(bits) : bits;
  }

  static unsigned folded_length(T difference) {
    return bit_length(T(T(difference << 1) ^ sign_mask(difference)));
  }

  // The cost with no transform. It takes a larger sample, so it is only asked for to confirm a
  // gain.
  int64_t usual_cost() const {
    const FieldFinder finder(bytes_, count_ * sizeof(T));
    const Fields fields = sizeof(T) == 1 ? finder.any_width() : finder.of_width(sizeof(T));
    return std::min(plain_.cost, fields.cost / static_cast<int64_t>(finder.size() / sizeof(T)));
  }

  int64_t each(int64_t total) const { return total / static_cast<int64_t>(size_); }

  // Values that come once in the sample stand for those that it missed (Chao, 1984).
  void count_repeats() {
    std::array<uint16_t, 1 << kSlotBits> firsts{};  // 1 + the place in the sample, or 0
    std::array<uint16_t, kSample> repeats{};        // at each value's first place
    for (size_t k = 0; k < size_; ++k) {
      size_t slot = hash_of(sample_[k], kSlotBits);
      while (firsts[slot] != 0 && sample_[firsts[slot] - 1] != sample_[k])
        slot = (slot + 1) % firsts.size();
      if (firsts[slot] == 0) firsts[slot] = static_cast<uint16_t>(k + 1);
      ++repeats[firsts[slot] - 1];
    }
    size_t once = 0, twice = 0, often = 0, top = 0;
    int64_t bits = 0;
    for (size_t k = 0; k < size_; ++k) {
      once += repeats[k] == 1;
      twice += repeats[k] == 2;
      top = repeats[k] > repeats[top] ? k : top;
      if (repeats[k] < 2) continue;
      ++often;
      bits += surprise(repeats[k], size_);
    }
    const size_t rare = once + once * (once - (once > 0)) / (2 * twice + 2);
    if (once > 0)
      bits += surprise(once, size_) +
              static_cast<int64_t>(once) * fixed_lg(static_cast<uint32_t>(rare));
    commonest = order_ == Order::kFloat ? float_order(sample_[top]) : sample_[top];
    common_ = repeats[top];
    distinct = often + rare;
    has_repeats_ = twice >= 3 || once < size_ / 32;
    by_value_ = each(bits);
  }

  // The bits of the numbers that are not 0: a code for the length, and the bits below the first.
  static int64_t bits_of_others(const Lengths& lengths, size_t others) {
    int64_t bits = 0;
    for (size_t length = 1; length < lengths.size(); ++length)
      bits += surprise(lengths[length], others) +
              int64_t{lengths[length]} * static_cast<int64_t>(length - 1) * kOneBit;
    return bits;
  }

  // For numbers of which `common` are one value, and the others take `bits`. Telling the two apart
  // takes a codeword of at least one bit for each number, or else a gap for each of the others.
  Way dense_or_sparse(size_t common, int64_t bits, size_t least_common) const {
    const int64_t apart = surprise(common, size_) + surprise(size_ - common, size_);
    if (common >= least_common) return {each(bits + apart), true};
    return {each(bits + (2 * common > size_ ? static_cast<int64_t>(size_) * kOneBit : apart))};
  }

  Way way_of(const Lengths& differences) const {
    const size_t zeros = differences[0];
    return dense_or_sparse(zeros, bits_of_others(differences, size_ - zeros), size_ * 3 / 4);
  }

  Way with_differences(const Strides& strides) const {
    Lengths lengths{};
    const size_t first = strides.front(), second = strides.back();
    for (size_t k = 0; k < size_; ++k) {
      T difference = T(sample_[k] - at(places_[k], first));
      if (strides.size() > 1)
        difference = T(difference - at(places_[k], second) + at(places_[k], first + second));
      ++lengths[folded_length(difference)];
    }
    Way way = way_of(lengths);
    way.strides = strides;
    return way;
  }

  // The cheaper of two models of the values besides the commonest: their distance from a typical
  // one, and their top eight bits after the sign.
  Way without_differences() const {
    const T common = order_ == Order::kFloat ? float_order(commonest) : commonest;
    std::array<T, kSample> others;
    const size_t size =
        std::remove_copy(sample_.begin(), sample_.begin() + size_, others.begin(), common) -
        others.begin();
    if (size == 0) return {0, true};
    constexpr size_t kFew = 15;
    std::array<T, kFew> few;
    for (size_t k = 0; k < kFew; ++k) few[k] = T(others[k * size / kFew] ^ sign_bit());
    std::nth_element(few.begin(), few.begin() + kFew / 2, few.end());
    const T middle = T(few[kFew / 2] ^ sign_bit());

    constexpr unsigned kLow = 8 * sizeof(T) - 8;  // bits that the top byte leaves
    Lengths lengths{};
    Histogram tops{};
    for (size_t k = 0; k < size; ++k) {
      ++lengths[folded_length(T(others[k] - middle))];
      ++tops[sizeof(T) == 1 ? others[k] : T(float_order(others[k]) << 1) >> kLow];
    }
    const int64_t by_length = bits_of_others(lengths, size) + surprise(lengths[0], size);
    const int64_t by_top = sample_cost(tops, size) + static_cast<int64_t>(size * kLow) * kOneBit;
    // Each plane of a float pays again to tell the commonest from the rest.
    const size_t least_common =
        order_ == Order::kFloat && sizeof(T) > 1 ? size_ / 8 + 2 : size_ * 3 / 4;
    return dense_or_sparse(common_, std::min(by_length, by_top), least_common);
  }

  T sign_bit() const { return order_ == Order::kUnsigned ? T{0} : kTopBit<T>; }

  const uint8_t* const bytes_;
  const size_t count_;
  const Order order_;
  const size_t size_;  // of the sample
  std::array<uint32_t, kSample> places_;
  std::array<T, kSample> sample_;
  size_t common_;     // how often the commonest is in the sample
  int64_t by_value_;  // the cost if each value had a codeword
  bool has_repeats_;  // enough of them to go by
  Way plain_;
};

}  // namespace prefixcode

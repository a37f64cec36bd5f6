// Choosing an array's transforms from a sample. Costs are estimates per number, in units of 2^-16
// bits. They use only integers, so that every machine makes the same choices.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "fields.hpp"
#include "integers.hpp"
#include "transforms.hpp"

namespace prefixcode {

using Strides = std::vector<size_t>;

// One way to code the numbers.
struct Way {
  int64_t cost;
  bool is_sparse = false;
  Strides strides = {};  // of the differences, if any
};

// The self-information of `count` occurrences among `all`: count * log2(all / count).
inline int64_t information(size_t count, size_t all) {
  if (count == 0) return 0;
  return static_cast<int64_t>(count) *
         (fixed_lg(static_cast<uint32_t>(all)) - fixed_lg(static_cast<uint32_t>(count)));
}

template <class T>
class ArraySurvey {
 public:
  T most_frequent;
  size_t distinct;  // an estimate for the whole array

  // For at least 64 numbers.
  ArraySurvey(const uint8_t* bytes, size_t count, Order order)
      : bytes_(bytes), count_(count), order_(order), size_(std::min(kSample, count / 2 + 1)) {
    sample_indices(count, size_, [&](size_t k, size_t i) {
      places_[k] = static_cast<uint32_t>(i);
      sample_[k] = at(i, 0);
    });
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

  // Whether neighbours are closer than random pairs of numbers are. Differences of the values may
  // still not pay if the values are widely spaced, but those of their indices in a table then
  // might.
  bool is_smooth(const Strides& axes) const {
    constexpr size_t kScatter = 389;  // a prime, to pair each number with a distant one
    Lengths lengths{};
    for (size_t k = 0; k < size_; ++k)
      ++lengths[zigzag_length(T(sample_[k] - sample_[k * kScatter % size_]))];
    const int64_t unrelated = way_of(lengths).cost;
    return std::any_of(axes.begin(), axes.end(), [&](size_t stride) {
      return with_differences({stride}).cost < unrelated - kOneBit;
    });
  }

  // Whether so few distinct values occur that a table of them would pay.
  bool has_few_values() const {
    if (sizeof(T) == 1 || !has_repeats_ || distinct >= count_ / 2) return false;
    const auto beats = [&](int64_t cost) {
      return by_value_ + table_cost(distinct) < cost - cost / 8;
    };
    return beats(plain_.cost) && beats(usual_cost());
  }

  // The table's cost per number of the array. An entry takes about the bits that its index saves,
  // plus two.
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

  static unsigned zigzag_length(T difference) { return bit_length(zigzag(difference)); }

  // The cost with no transform. It needs a larger sample, so it is used only to confirm a gain.
  int64_t usual_cost() const {
    const FieldFinder finder(bytes_, count_ * sizeof(T));
    return std::min(plain_.cost, finder.cost_per_number(sizeof(T)));
  }

  int64_t each(int64_t total) const { return total / static_cast<int64_t>(size_); }

  // Counts the sample's values in a hash table, and sets the members that depend on them. The
  // number of values that the sample missed is estimated from those seen once and twice (Chao,
  // 1984).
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
      bits += information(repeats[k], size_);
    }
    const size_t rare = once + once * (once - (once > 0)) / (2 * twice + 2);
    if (once > 0)
      bits += information(once, size_) +
              static_cast<int64_t>(once) * fixed_lg(static_cast<uint32_t>(rare));
    most_frequent = order_ == Order::kFloat ? float_order(sample_[top]) : sample_[top];
    common_ = repeats[top];
    distinct = often + rare;
    has_repeats_ = twice >= 3 || once < size_ / 32;
    by_value_ = each(bits);
  }

  // The cost of the non-zero numbers: an entropy-coded bit length, and the bits below the leading
  // 1.
  static int64_t bits_of_others(const Lengths& lengths, size_t others) {
    int64_t bits = 0;
    for (size_t length = 1; length < lengths.size(); ++length)
      bits += information(lengths[length], others) +
              int64_t{lengths[length]} * static_cast<int64_t>(length - 1) * kOneBit;
    return bits;
  }

  // For a sample in which `common` numbers have one value, and the others cost `bits`. Dense coding
  // spends at least one bit per number to tell them apart. Sparse coding, chosen from `min_common`
  // on, spends a gap on each of the others.
  Way dense_or_sparse(size_t common, int64_t bits, size_t min_common) const {
    const int64_t apart = information(common, size_) + information(size_ - common, size_);
    if (common >= min_common) return {each(bits + apart), true};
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
      ++lengths[zigzag_length(difference)];
    }
    Way way = way_of(lengths);
    way.strides = strides;
    return way;
  }

  // The cheaper of two models of the values other than the most frequent: their distance from the
  // median, or their top eight bits after the sign (a float's exponent) with the rest stored.
  Way without_differences() const {
    const T common = order_ == Order::kFloat ? float_order(most_frequent) : most_frequent;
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
      ++lengths[zigzag_length(T(others[k] - middle))];
      ++tops[sizeof(T) == 1 ? others[k] : T(float_order(others[k]) << 1) >> kLow];
    }
    const int64_t by_length = bits_of_others(lengths, size) + information(lengths[0], size);
    const int64_t by_top = sample_cost(tops, size) + static_cast<int64_t>(size * kLow) * kOneBit;
    // Each plane of a float pays again to mark the most frequent value.
    const size_t min_common =
        order_ == Order::kFloat && sizeof(T) > 1 ? size_ / 8 + 2 : size_ * 3 / 4;
    return dense_or_sparse(common_, std::min(by_length, by_top), min_common);
  }

  T sign_bit() const { return order_ == Order::kUnsigned ? T{0} : kTopBit<T>; }

  const uint8_t* const bytes_;
  const size_t count_;
  const Order order_;
  const size_t size_;  // of the sample
  std::array<uint32_t, kSample> places_;
  std::array<T, kSample> sample_;
  size_t common_;     // how often `most_frequent` is in the sample
  int64_t by_value_;  // the cost if each value had a codeword
  bool has_repeats_;  // whether there are enough repeats to trust `distinct`
  Way plain_;
};

}  // namespace prefixcode

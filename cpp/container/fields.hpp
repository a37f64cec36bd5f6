// Detecting an array of numbers in untyped bytes: their width, where they start, and whether they
// are floats. The choice that gives the cheapest byte planes on a sample wins.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>

#include "cursor.hpp"
#include "histogram.hpp"

namespace prefixcode {

struct Fields {
  unsigned width = 1;     // 1 if no numbers were found
  unsigned lead = 0;      // the bytes before the first number
  unsigned rotation = 0;  // of the top 16 bits, which brings a float's exponent into one byte
  unsigned noisy = 0;     // a bit for each plane that is not worth coding
  int64_t cost = 0;       // of the sample
};

// Estimates the Huffman-coded size of a sample from its entropy, in units of 2^-16 bits.
PREFIXCODE_NO_INLINE inline int64_t sample_cost(const Histogram& counts, size_t size) {
  int64_t cost = static_cast<int64_t>(size) * fixed_lg(static_cast<uint32_t>(size));
  int64_t seen = 0, top = 0;
  for (const uint32_t count : counts) {
    cost -= count * fixed_lg(count | !count);
    seen += count != 0;
    top = std::max<int64_t>(top, count);
  }
  if (seen == 1) return 0;
  // A byte with a probability above 1/2 still takes one bit, and the others share the other half of
  // the code space.
  if (const auto all = static_cast<int64_t>(size); 2 * top > all) {
    const int64_t whole = fixed_lg(static_cast<uint32_t>(all));
    cost += all * (kOneBit - whole) + top * fixed_lg(top) + (all - top) * fixed_lg(all - top);
  }
  // A sample underestimates the entropy of its source, so add a correction for each distinct byte.
  return std::min(cost + seen * kOneBit * 7 / 8, 8 * static_cast<int64_t>(size) * kOneBit);
}

// Calls visit(k, index) for `size` sample indices below `count`, one at a pseudo-random place in
// each equal stretch. Even steps could hit the same column of a matrix each time.
template <class Visit>
void sample_indices(size_t count, size_t size, const Visit& visit) {
  // Knuth's linear congruential generator for MMIX.
  constexpr uint64_t kMultiplier = 6364136223846793005, kIncrement = 1442695040888963407;
  for (uint64_t k = 0, state = 0, step = count / size; k < size; ++k) {
    state = state * kMultiplier + kIncrement;
    visit(k, k * count / size + ((state >> 32) * step >> 32));
  }
}

class FieldFinder {
 public:
  static constexpr size_t kMinBytes = 16;

  // Samples pieces from all over the bytes, of which there are at least kMinBytes.
  PREFIXCODE_NO_INLINE FieldFinder(const uint8_t* bytes, size_t size) {
    const size_t pieces = size < 2 * kSample ? 1 : 32, step = size / pieces / 8 * 8;
    const size_t piece = pieces == 1 ? std::min(kSample, size / 8 * 8) : kSample / pieces;
    for (size_t k = 0; k < pieces; ++k) {
      // Jitter, since even steps could hit the same column of a matrix each time.
      const size_t shift = (step - piece) * (k * 13 % pieces) / pieces / 8 * 8;
      std::memcpy(&sample_[k * piece], bytes + k * step + shift, piece);
    }
    size_ = pieces * piece;
    // Wrap around, so that the last number is whole at any lead.
    std::copy_n(sample_.begin(), 8, &sample_[size_]);
    for (size_t i = 0; i < size_; i += 8) {
      for (size_t k = 0; k < 8; ++k) ++counts_[k][sample_[i + k]];
    }
  }

  // The best of all widths. A wider one needs more tables, so it must save at least 2.5%.
  Fields any_width() const {
    Fields best = unrotated(1);
    for (const unsigned width : {2, 4, 8}) {
      if (const Fields wider = unrotated(width); wider.cost < best.cost - best.cost / 40)
        best = wider;
    }
    const unsigned leads = best.width == 1 ? 0 : best.width;
    return best_rotated(best, leads);
  }

  Fields of_width(unsigned width) const { return best_rotated(unrotated(width), 1); }

  // The estimated cost of one number when an array of this width is coded as planes.
  int64_t cost_per_number(unsigned width) const {
    const Fields fields = width == 1 ? any_width() : of_width(width);
    return fields.cost / static_cast<int64_t>(size_ / width);
  }

 private:
  static constexpr size_t kSample = 8192;
  using Costs = std::array<int64_t, 8>;

  PREFIXCODE_NO_INLINE Fields unrotated(unsigned width) const {
    for (unsigned k = 0; k < width; ++k) {
      Histogram counts = counts_[k];
      for (unsigned other = k + width; other < 8; other += width) {
        for (size_t byte = 0; byte < 256; ++byte) counts[byte] += counts_[other][byte];
      }
      costs_[bit_length(width)][k] = sample_cost(counts, size_ / width);
    }
    return priced({width, 0, 0}, costs_[bit_length(width)]);
  }

  // Tries a float's rotation at each of the first `leads` offsets. Only a top byte that compresses
  // can hold an exponent.
  PREFIXCODE_NO_INLINE Fields best_rotated(Fields best, unsigned leads) const {
    const unsigned width = best.width, rotation = width == 8 ? 4 : 1;
    const Costs& plain = costs_[bit_length(width)];
    for (unsigned lead = 0; lead < leads; ++lead) {
      Costs costs{};
      for (unsigned k = 0; k < width; ++k) costs[k] = plain[(lead + k) % width];
      if (costs[width - 1] == 0 || is_noise(costs[width - 1], width)) continue;
      Histogram low{}, high{};
      for (size_t i = lead; i < size_; i += width) {
        const uint16_t pair = rotated(load<uint16_t>(&sample_[i + width - 2]), rotation);
        ++low[pair & 0xFF], ++high[pair >> 8];
      }
      costs[width - 2] = sample_cost(low, size_ / width);
      costs[width - 1] = sample_cost(high, size_ / width);
      if (const Fields turned = priced({width, lead, rotation}, costs); turned.cost < best.cost)
        best = turned;
    }
    return best;
  }

  // Whether a plane costs more than 7.9 bits per byte.
  bool is_noise(int64_t cost, unsigned width) const {
    return cost > int64_t(size_ / width) * kOneBit * 79 / 10;
  }

  PREFIXCODE_NO_INLINE Fields priced(Fields fields, const Costs& costs) const {
    for (unsigned k = 0; k < fields.width; ++k) {
      const bool is_noisy = is_noise(costs[k], fields.width);
      fields.noisy |= unsigned{is_noisy} << k;
      fields.cost += is_noisy ? int64_t(size_ / fields.width) * kOneByte : costs[k];
    }
    return fields;
  }

  std::array<uint8_t, kSample + 8> sample_;
  size_t size_;
  std::array<Histogram, 8> counts_{};     // by place modulo 8
  mutable std::array<Costs, 5> costs_{};  // by the bit length of a width, and by place
};

}  // namespace prefixcode

// The layouts kIntegers and kDictionary. Integers are an entropy-coded bucket and some extra bits
// each (see buckets.hpp). Where only some values occur, a dictionary first replaces them by their
// ranks.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <numeric>
#include <type_traits>
#include <utility>
#include <vector>

#include "../cpu.hpp"
#include "buckets.hpp"
#include "distinct.hpp"
#include "fields.hpp"
#include "layouts.hpp"
#include "planes.hpp"
#include "transforms.hpp"

namespace prefixcode {

// Writes at most count (1 + sizeof(T)) + count / 1024 + 32 bytes.
template <class T>
PREFIXCODE_NO_INLINE void write_integers(const PlaneWriter& planes, const uint8_t* bytes,
                                         size_t count, Buckets<T> scale, uint8_t*& out) {
  uint8_t* const buckets = thread_scratch<kBucketScratch>(count * (1 + sizeof(T)) + 8);
  uint8_t* const end = split_integers(scale, bytes, count, buckets, buckets + count);
  *out++ = static_cast<uint8_t>(2 * scale.kept + scale.is_zigzag);
  store(std::exchange(out, out + sizeof(T)), scale.base);
  planes.write(buckets, count, out);
  put_bytes(out, buckets + count, end - buckets - count);
}

template <class T>
PREFIXCODE_NO_INLINE void read_integers(const Kernels& kernels, Cursor& cursor, size_t count,
                                        uint8_t* out) {
  const size_t head = cursor.byte("the format byte of a part's integers", 0, 15);
  const Buckets<T> scale{load<T>(cursor.take(sizeof(T))), head % 2 == 1,
                         static_cast<unsigned>(head / 2)};
  // The buckets are checked and then used, so they are copied out of the input, which another
  // thread could change in between.
  uint8_t* const buckets = thread_scratch<kBucketScratch>(count + kSlack);
  const uint8_t* const plane = read_plane(kernels, cursor, count, buckets, count + kSlack);
  if (plane != buckets) std::memcpy(buckets, plane, count);
  join_integers(scale, buckets, count, cursor, out);
}

// Chooses the base of the buckets from a sample, and estimates the cost.
template <class T>
class IntegerSurvey {
 public:
  Buckets<T> scale;
  int64_t cost;                      // per integer, in units of 2^-16 bits
  bool has_frequent_values = false;  // whether values repeat more than their buckets explain

  IntegerSurvey(const uint8_t* bytes, size_t count) : sample_(std::min<size_t>(count, 2048)) {
    sample_indices(count, sample_.size(),
                   [&](size_t k, size_t i) { sample_[k] = item<T>(bytes, i); });
    std::sort(sample_.begin(), sample_.end());
    const size_t size = sample_.size();
    const size_t negatives =
        std::lower_bound(sample_.begin(), sample_.end(), kTopBit<T>) - sample_.begin();
    // `negatives` is where they start. Read from there, round the end, the sample is in signed
    // order.
    middle_ = sample_[(negatives + size / 2) % size];
    choose(sample_[0], sample_[negatives % size]);
  }

  // Chooses again, with the minimum of all the integers. The sample may have missed values below
  // its base, whose offsets would wrap around.
  void use_true_minimum(const uint8_t* bytes, size_t count) {
    using Signed = std::make_signed_t<T>;
    T minimum = item<T>(bytes, 0);
    auto signed_minimum = static_cast<Signed>(minimum);
    for (size_t i = 0; i < count; ++i) {
      minimum = std::min(minimum, item<T>(bytes, i));
      signed_minimum = std::min(signed_minimum, item<Signed>(bytes, i));
    }
    choose(minimum, T(signed_minimum));
  }

 private:
  void choose(T minimum, T signed_minimum) {
    cost = std::numeric_limits<int64_t>::max();
    consider({minimum, false});
    if (signed_minimum != minimum) consider({signed_minimum, false});
    consider({middle_, true});
  }

  PREFIXCODE_NO_INLINE void consider(Buckets<T> way) {
    way.fit(std::accumulate(sample_.begin(), sample_.end(), T{0},
                            [&](T all, T value) { return T(all | way.offset(value)); }));
    Histogram counts{};
    int64_t bits = 0;
    double found = 0, expected = 0;  // repeats, and those if each bucket were evenly filled
    for (size_t k = 0, run = 0; k < sample_.size(); ++k) {
      const T offset = way.offset(sample_[k]);
      const unsigned extra = way.extra_bits(offset);
      const uint64_t earlier = counts[way.bucket(offset, extra)]++;
      run = k > 0 && sample_[k] == sample_[k - 1] ? run + 1 : 0;
      bits += extra;
      if (extra == 0) continue;
      const double x = static_cast<double>(earlier) / static_cast<double>(uint64_t{1} << extra);
      found += run > 0;
      expected += 1 - 1 / (1 + x * (1 + x * (0.5 + x / 6)));  // about 1 - e^-x
    }
    const int64_t each = (bits * kOneBit + sample_cost(counts, sample_.size())) /
                         static_cast<int64_t>(sample_.size());
    if (each >= cost) return;
    scale = way;
    cost = each;
    // A dictionary is worth trying if the repeats are three standard deviations above a margin.
    const double excess = found - 1.125 * expected - 2;
    has_frequent_values = excess > 0 && excess * excess > 9 * expected;
  }

  std::vector<T> sample_;
  T middle_;
};

// The rank of each dictionary entry, by descending class and then by position: a counting sort.
// Frequent values get low ranks, which have few extra bits.
PREFIXCODE_NO_INLINE inline std::vector<uint32_t> ranks_by_class(const uint8_t* classes,
                                                                 size_t size) {
  std::array<uint32_t, 257> next{};
  for (size_t i = 0; i < size; ++i) ++next[256 - classes[i]];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<uint32_t> ranks(size);
  for (size_t i = 0; i < size; ++i) ranks[i] = next[255 - classes[i]]++;
  return ranks;
}

// Writes nothing if too many values are distinct. Writes at most count (8 + sizeof(T)) + 99 bytes.
template <class T>
bool write_dictionary(const PlaneWriter& planes, const uint8_t* bytes, size_t count,
                      uint8_t*& out) {
  uint8_t* const ids = thread_scratch<kPlaneScratch>(4 * count);
  const auto entries =
      distinct_values<T>(bytes, count, std::min(count / 2 + 1, kMaxEntries), Order::kUnsigned, ids);
  if (entries.empty()) return false;
  const size_t size = entries.size();
  std::vector<T> gaps(size);
  std::vector<uint8_t> classes(size);  // counts within a factor of 2 share one
  for (size_t i = 0; i < size; ++i) {
    gaps[i] = T(entries[i].value - (i == 0 ? 0 : entries[i - 1].value));
    classes[i] = size <= 256 ? 0 : static_cast<uint8_t>(bit_length(entries[i].count));
  }
  const std::vector<uint32_t> ranks = ranks_by_class(classes.data(), size);
  std::vector<uint32_t> by_id(size);
  for (size_t i = 0; i < size; ++i) by_id[entries[i].id] = ranks[i];
  look_up<uint32_t, uint32_t>(reinterpret_cast<const uint8_t*>(by_id.data()), ids, count, ids);
  put_number(out, size);
  write_integers<T>(planes, reinterpret_cast<const uint8_t*>(gaps.data()), size, {0, false}, out);
  planes.write(classes.data(), size, out);
  write_integers<uint32_t>(planes, ids, count, {0, false}, out);
  return true;
}

template <class T>
void read_dictionary(const Kernels& kernels, Cursor& cursor, size_t count, uint8_t* out) {
  const size_t size = cursor.number("a dictionary's size", 1, std::min(count, kMaxEntries));
  std::vector<T> gaps(size), values(size);
  read_integers<T>(kernels, cursor, size, reinterpret_cast<uint8_t*>(gaps.data()));
  Buffer<uint8_t> classes(size);
  // The classes are read twice, so they are copied out of the input, which another thread could
  // change in between.
  std::memmove(classes.data(), read_plane(kernels, cursor, size, classes.data(), size), size);
  const auto ranks = ranks_by_class(classes.data(), size);
  T value = 0;
  for (size_t i = 0; i < size; ++i) values[ranks[i]] = value += gaps[i];
  uint8_t* const ids = thread_scratch<kPlaneScratch>(4 * count);
  read_integers<uint32_t>(kernels, cursor, count, ids);
  if (largest<uint32_t>(ids, count) >= size) refuse("a rank lies beyond its dictionary");
  look_up<T, uint32_t>(reinterpret_cast<const uint8_t*>(values.data()), ids, count, out);
}

}  // namespace prefixcode

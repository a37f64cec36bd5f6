// A plane is a row of bytes, as segments that each have their own code.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <functional>
#include <utility>

#include "../compiler.hpp"
#include "../construct/algebras.hpp"
#include "../construct/two_queue.hpp"
#include "histogram.hpp"
#include "pivot.hpp"

namespace prefixcode {

enum SegmentMode : uint8_t { kStored, kRun, kCoded };

// Fills in the lengths of a complete code for the counts of its bytes.
using Chooser = std::function<void(const Histogram& counts, ByteCode& code)>;

// Rising keys: a byte's count, above the complement of its place in the code. They start in the
// order of that complement, so a stable radix sort need look only at the counts.
PREFIXCODE_NO_INLINE inline std::array<uint32_t, 256> sorted_keys(const Histogram& counts,
                                                                  const ByteCode& code) {
  constexpr unsigned kDigitBits = 6, kDigits = 1 << kDigitBits;
  const size_t size = code.size;
  std::array<uint32_t, 256> buffers[2];
  uint32_t *keys = buffers[0].data(), *spare = buffers[1].data(), all = 0;
  for (size_t i = 0; i < size; ++i)
    all |= keys[size - 1 - i] = counts[code.bytes[i]] << 8 | static_cast<uint32_t>(255 - i);
  for (unsigned shift = 8; shift < bit_length(all); shift += kDigitBits) {
    std::array<uint32_t, kDigits> next{};
    for (size_t i = 0; i < size; ++i) ++next[(keys[i] >> shift) % kDigits];
    uint32_t below = 0;
    for (uint32_t& place : next) below += std::exchange(place, below);
    for (size_t i = 0; i < size; ++i) spare[next[(keys[i] >> shift) % kDigits]++] = keys[i];
    std::swap(keys, spare);
  }
  return buffers[keys != buffers[0].data()];
}

// The two-queue merge in some algebra. Of equal counts, the earlier byte never has the longer word.
template <class Algebra, class Leaf>
void merged_lengths(const Algebra& algebra, const Leaf& leaf, const Histogram& counts,
                    ByteCode& code) {
  const auto keys = sorted_keys(counts, code);
  Buffer<typename Algebra::Value> items(code.size);
  for (size_t i = 0; i < code.size; ++i) items[i] = leaf(keys[i] >> 8);
  const Profile profile = code.size == 2 ? Profile{2} : two_queue<false>(algebra, items, {2, 2});
  for (size_t level = 0, left = code.size; level < profile.size(); ++level) {
    for (size_t k = 0; k < profile[level]; ++k)
      code.lengths[~keys[--left] & 255] = static_cast<uint8_t>(level + 1);
  }
}

// The chooser when no objective is named. Its type lets `PlaneWriter` store noise uncounted.
struct DefaultLengths {
  void operator()(const Histogram& counts, ByteCode& code) const {
    merged_lengths(Sum<uint64_t>{}, [](uint32_t count) { return count; }, counts, code);
  }
};
inline constexpr DefaultLengths huffman_lengths;

// Memory that a thread keeps, since fresh pages cost more than our loops do. kUse tells them apart.
using ThreadScratch = std::array<Buffer<uint8_t>, 5>;

template <int kUse>
PREFIXCODE_NO_INLINE uint8_t* thread_scratch(size_t size) {
  Buffer<uint8_t>& bytes = std::get<kUse>(of_this_thread<ThreadScratch>());
  if (bytes.size() < size) bytes = Buffer<uint8_t>(size);
  return bytes.data();
}

// Takes at most size + size / 1024 + 8 bytes, and needs kSegmentSlack more.
class PlaneWriter {
 public:
  static constexpr size_t kSegmentSlack = 2048;  // the longest table, and a kernel's slack

  PlaneWriter(const Kernels& kernels, const Chooser& choose) : kernels_(kernels), choose_(choose) {}

  const Kernels& kernels() const { return kernels_; }

  static void store_plane(const uint8_t* bytes, size_t size, uint8_t*& out) {
    put_number(out, size);
    *out++ = kStored;
    put_bytes(out, bytes, size);
  }

  // For 1 to 2^22 bytes.
  PREFIXCODE_NO_INLINE void write(const uint8_t* bytes, size_t size, uint8_t*& out) const {
    // A plane of fields is shorter than this, and `FieldFinder` has already sampled it for noise.
    constexpr size_t kFewestToSample = (size_t{1} << 17) + 1;
    const bool skips_noise = size >= kFewestToSample && choose_.target<DefaultLengths>() != nullptr;
    cut_segments(bytes, size, skips_noise, [&](const Segment& segment) {
      if (uint8_t* const start = out; segment.is_noise || !write_segment(bytes, segment, out)) {
        store_plane(bytes, segment.size, out = start);
      }
      bytes += segment.size;
    });
  }

 private:
  static constexpr size_t kRunBytes = 6;  // at most

  // Storing is many times quicker both ways, so a code must save one part in 128.
  static size_t most_to_code(size_t size) { return size - size / 128; }

  // A word takes a bit or more, which is too much for the long runs of a mask.
  static bool has_few_runs(const uint8_t* bytes, size_t size, size_t most) {
    size_t runs = 1;
    for (size_t start = 1; start < size && runs <= most; start += 240) {
      uint8_t changes = 0;
      for (size_t i = start; i < std::min(size, start + 240); ++i)
        changes += bytes[i] != bytes[i - 1];
      runs += changes;
    }
    return runs <= most;
  }

  static void write_runs(const uint8_t* bytes, size_t size, uint8_t*& out) {
    for (const uint8_t *const end = bytes + size, *stop; bytes < end; bytes = stop) {
      stop = std::find_if(bytes, end, [first = *bytes](uint8_t byte) { return byte != first; });
      put_number(out, stop - bytes);
      *out++ = kRun, *out++ = *bytes;
    }
  }

  // Whether `write_segment` would refuse any code, which saves building one. An entry of a table
  // takes two bits or more.
  static bool is_hopeless(const uint8_t* bytes, const Segment& segment, size_t entries) {
    if (entries <= 128) return false;
    const size_t size = segment.size, least = fewest_bits(segment.counts, size) / 8;
    return least > most_to_code(size) || (least + entries / 4 > most_to_code(size) &&
                                          !has_few_runs(bytes, size, size / kRunBytes));
  }

  bool write_segment(const uint8_t* bytes, const Segment& segment, uint8_t*& out) const {
    ByteCode code;
    size_t entries = 0;  // not in `code`, where each store of a byte would make it be read again
    for (unsigned byte = 0; byte < 256; ++byte) {
      code.bytes[entries] = static_cast<uint8_t>(byte);
      entries += segment.counts[byte] != 0;
    }
    code.size = entries;
    uint8_t* const start = out;
    put_number(out, segment.size);
    *out++ = code.size == 1 ? kRun : kCoded;
    if (code.size == 1) return *out++ = bytes[0], true;

    if (is_hopeless(bytes, segment, code.size)) return false;
    choose_(segment.counts, code);
    size_t bits = 0;
    for (size_t i = 0; i < code.size; ++i)
      bits += size_t{segment.counts[code.bytes[i]]} * code.lengths[i];
    if (bits / 8 > most_to_code(segment.size)) return false;
    if (has_few_runs(bytes, segment.size, bits / 8 / kRunBytes)) {
      return write_runs(bytes, segment.size, out = start), true;
    }
    const uint8_t* const table = out;
    code.write(out);
    if (out - table + bits / 8 > most_to_code(segment.size)) return false;
    PivotTree tree(code, kernels_);
    const size_t padding = tree.nodes() * (1 + segment.size / PivotTree::kChunk);
    if (out - table + bits / 8 + padding / 2 >= segment.size) return false;
    if (padding > kSegmentSlack && out - table + bits / 8 + padding >= segment.size) return false;
    tree.encode(bytes, segment.size, thread_scratch<0>(PivotTree::kScratch), out);
    return static_cast<size_t>(out - table) < segment.size;
  }

  const Kernels& kernels_;
  const Chooser& choose_;
};

// Returns where the plane's bytes are: in `out`, or still in the block if they are stored in one
// piece. It may spoil `out` up to `room`.
PREFIXCODE_NO_INLINE inline const uint8_t* read_plane(const Kernels& kernels, Cursor& cursor,
                                                      size_t size, uint8_t* out, size_t room) {
  for (size_t done = 0, count; done < size; done += count) {
    count = cursor.number("a segment's size", 1, size - done);
    const size_t mode = cursor.byte("a segment's mode", kStored, kCoded);
    if (mode == kStored && count == size) return cursor.take(size);
    if (mode == kStored) {
      std::memcpy(out + done, cursor.take(count), count);
    } else if (mode == kRun) {
      std::memset(out + done, *cursor.take(1), count);
    } else {
      ByteCode code;
      code.read(cursor, count);
      PivotTree(code, kernels)
          .decode(cursor, count, thread_scratch<0>(PivotTree::kScratch), out + done, room - done);
    }
  }
  return out;
}

}  // namespace prefixcode

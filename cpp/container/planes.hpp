// Writing and reading a *plane*: a sequence of bytes, such as a text or byte k of each number of an
// array. It is cut into segments, and each is stored, a run of one byte, or coded with its own
// table.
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
#include "layouts.hpp"
#include "pivot.hpp"

namespace prefixcode {

// Given a histogram and `code.bytes`, fills in `code.lengths`. The code must be complete.
using Chooser = std::function<void(const Histogram& counts, ByteCode& code)>;

// The entries of `code` by ascending count, as keys count << 8 | (255 - index). So of equal counts,
// the later byte comes first. The keys start in the order of their low bytes, so a stable LSD radix
// sort needs to look only at the counts. A count must be below 2^24.
PREFIXCODE_NO_INLINE inline std::array<uint32_t, 256> sorted_keys(const Histogram& counts,
                                                                  const ByteCode& code) {
  constexpr unsigned kDigitBits = 6, kDigits = 1 << kDigitBits;
  const size_t size = code.size;
  std::array<uint32_t, 256> buffers[2];
  uint32_t *keys = buffers[0].data(), *spare = buffers[1].data(), all = 0;
  for (size_t i = 0; i < size; ++i) {
    const uint32_t key = counts[code.bytes[i]] << 8 | static_cast<uint32_t>(255 - i);
    keys[size - 1 - i] = key;
    all |= key;
  }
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

// Optimal lengths by the two-queue merge in `algebra`, where leaf(count) is a leaf's value. Of two
// bytes with equal counts, the earlier never has the longer codeword.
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

// Huffman's lengths, for when the user names no objective. `PlaneWriter` recognises this type, and
// then stores data whose sample looks like noise without counting all of it.
struct DefaultLengths {
  void operator()(const Histogram& counts, ByteCode& code) const {
    merged_lengths(Sum<uint64_t>{}, [](uint32_t count) { return count; }, counts, code);
  }
};
inline constexpr DefaultLengths huffman_lengths;

// Scratch buffers that each thread keeps, since page faults on fresh memory cost more than our
// loops do. Each use has its own buffer, so a caller's data survives the calls that it makes. A
// pointer is valid until the next request for the same use.
enum ScratchUse {
  kTreeScratch,    // a chunk on its way through a PivotTree
  kBucketScratch,  // the buckets and extra bits of integers
  kPlaneScratch,   // the planes of a part, or the ranks of a dictionary
  kTrialScratch,   // a layout that is tried and may be dropped
  kOutputScratch,  // a compressed block or stream, before it is copied to its place
  kScratchUses,
};
using ThreadScratch = std::array<Buffer<uint8_t>, kScratchUses>;

template <ScratchUse kUse>
PREFIXCODE_NO_INLINE uint8_t* thread_scratch(size_t size) {
  Buffer<uint8_t>& bytes = std::get<kUse>(of_this_thread<ThreadScratch>());
  if (bytes.size() < size) bytes = Buffer<uint8_t>(size);
  return bytes.data();
}

// Writes at most size + size / 1024 + 8 bytes for a plane, and needs room for kSegmentSlack more.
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
    constexpr size_t kMinToSample = (size_t{1} << 17) + 1;
    const bool skips_noise = size >= kMinToSample && choose_.target<DefaultLengths>() != nullptr;
    cut_segments(bytes, size, skips_noise, [&](const Segment& segment) {
      uint8_t* const start = out;
      if (segment.is_noise || !write_segment(bytes, segment, out)) {
        out = start;
        store_plane(bytes, segment.size, out);
      }
      bytes += segment.size;
    });
  }

 private:
  static constexpr size_t kRunBytes = 6;  // at most: a varint, the mode and the byte

  // The largest coded size that is worthwhile. Stored bytes are many times faster to write and to
  // read, so a code must save at least 1/128.
  static size_t max_coded_size(size_t size) { return size - size / 128; }

  // Whether there are at most `max_runs` runs of equal bytes. A codeword takes at least one bit, so
  // run-length coding beats it on long runs, such as those of a mask.
  static bool has_few_runs(const uint8_t* bytes, size_t size, size_t max_runs) {
    constexpr size_t kBatch = 240;  // whole vectors, and few enough to count in a byte
    size_t runs = 1;
    for (size_t start = 1; start < size && runs <= max_runs; start += kBatch) {
      uint8_t changes = 0;
      for (size_t i = start; i < std::min(size, start + kBatch); ++i)
        changes += bytes[i] != bytes[i - 1];
      runs += changes;
    }
    return runs <= max_runs;
  }

  static void write_runs(const uint8_t* bytes, size_t size, uint8_t*& out) {
    for (const uint8_t *const end = bytes + size, *stop; bytes < end; bytes = stop) {
      stop = std::find_if(bytes, end, [first = *bytes](uint8_t byte) { return byte != first; });
      put_number(out, stop - bytes);
      *out++ = kRun;
      *out++ = *bytes;
    }
  }

  // Whether the entropy shows that no code is worthwhile, which saves building one.
  static bool is_incompressible(const uint8_t* bytes, const Segment& segment, size_t entries) {
    if (entries <= 128) return false;  // 7 bits a byte are enough
    const size_t size = segment.size, min_data = fewest_bits(segment.counts, size) / 8;
    const size_t min_table = entries / 4;  // an entry takes at least two bits
    if (min_data > max_coded_size(size)) return true;
    return min_data + min_table > max_coded_size(size) &&
           !has_few_runs(bytes, size, size / kRunBytes);
  }

  // Writes a segment as runs or with a code. Returns false if it is better stored, and the caller
  // then discards what was written.
  bool write_segment(const uint8_t* bytes, const Segment& segment, uint8_t*& out) const {
    ByteCode code;
    size_t entries = 0;  // a local, since byte stores could alias `code.size` and force reloads
    for (unsigned byte = 0; byte < 256; ++byte) {
      code.bytes[entries] = static_cast<uint8_t>(byte);
      entries += segment.counts[byte] != 0;
    }
    code.size = entries;
    uint8_t* const start = out;
    put_number(out, segment.size);
    *out++ = code.size == 1 ? kRun : kCoded;
    if (code.size == 1) {
      *out++ = bytes[0];
      return true;
    }

    if (is_incompressible(bytes, segment, code.size)) return false;
    choose_(segment.counts, code);
    size_t bits = 0;
    for (size_t i = 0; i < code.size; ++i)
      bits += size_t{segment.counts[code.bytes[i]]} * code.lengths[i];
    if (bits / 8 > max_coded_size(segment.size)) return false;
    if (has_few_runs(bytes, segment.size, bits / 8 / kRunBytes)) {
      out = start;
      write_runs(bytes, segment.size, out);
      return true;
    }
    return write_coded(bytes, segment.size, code, bits, out);
  }

  // Writes the table and the data, whose codewords take `bits`. Returns false if that does not pay.
  bool write_coded(const uint8_t* bytes, size_t size, const ByteCode& code, size_t bits,
                   uint8_t*& out) const {
    const uint8_t* const table = out;
    code.write(out);
    const size_t unpadded = out - table + bits / 8;
    if (unpadded > max_coded_size(size)) return false;
    PivotTree tree(code, kernels_);
    // Each node of each chunk is padded to a byte, which adds half a byte on average.
    const size_t max_padding = tree.nodes() * (1 + size / PivotTree::kChunk);
    if (unpadded + max_padding / 2 >= size) return false;
    // The worst case must not overrun the output either.
    if (max_padding > kSegmentSlack && unpadded + max_padding >= size) return false;
    tree.encode(bytes, size, thread_scratch<kTreeScratch>(PivotTree::kScratch), out);
    return static_cast<size_t>(out - table) < size;
  }

  const Kernels& kernels_;
  const Chooser& choose_;
};

// Decodes a plane of `size` bytes, and returns where they are: in `out`, or still in the block if
// they are one stored segment. It may overwrite `out` up to `room`. A segment's size is checked
// against what is left of the plane, so any input is safe.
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
          .decode(cursor, count, thread_scratch<kTreeScratch>(PivotTree::kScratch), out + done,
                  room - done);
    }
  }
  return out;
}

}  // namespace prefixcode

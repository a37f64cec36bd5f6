// The constants of a block, as docs/container-blocks.md specifies it.
#pragma once

#include <cstddef>
#include <cstdint>

namespace prefixcode {

// The layout of a part of a block. Those from kSparse on are transforms, whose contents are further
// parts. These must have lower layouts, which bounds the nesting.
enum Layout : uint8_t {
  kBytes,
  kFields,
  kIntegers,
  kDictionary,  // the last of version 2
  kSparse,
  kDifferences,
  kFloatOrder,
  kTable,
  kSwapped,
  kWidth,
  kAgainstBase,  // only in a block that has a reference
};

// How a segment of a plane, or of a version 1 block, is stored.
enum SegmentMode : uint8_t { kStored, kRun, kCoded };

constexpr size_t kCheckBytes = 4;  // the checksum before the parts, from version 3 on
constexpr size_t kMaxFieldBytes = size_t{1} << 18;  // so that a part's planes stay in the cache
constexpr size_t kMaxIntegers = size_t{1} << 22;    // in a transform
constexpr size_t kMaxEntries = size_t{1} << 18;     // of a dictionary or a table
constexpr size_t kMaxStrides = 2;
constexpr uint8_t kUngrouped = 255;  // the shift of a kAgainstBase part that has no groups

constexpr bool is_valid_width(size_t width) {
  return width == 1 || width == 2 || width == 4 || width == 8;
}

// Calls work(T{}) for the unsigned type of 2, 4 or 8 bytes.
template <class Work>
void with_width(size_t width, const Work& work) {
  width == 2 ? work(uint16_t{}) : width == 4 ? work(uint32_t{}) : work(uint64_t{});
}

// The same for 1 byte too.
template <class Work>
void with_any_width(size_t width, const Work& work) {
  width == 1 ? work(uint8_t{}) : with_width(width, work);
}

// The same for the type of an index into a table of this size.
template <class Work>
void with_index_type(size_t entries, const Work& work) {
  entries <= 1 << 8 ? work(uint8_t{}) : entries <= 1 << 16 ? work(uint16_t{}) : work(uint32_t{});
}

}  // namespace prefixcode

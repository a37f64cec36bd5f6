// The constants of a block, as docs/container-blocks.md specifies it.
#pragma once

#include <cstddef>
#include <cstdint>

namespace prefixcode {

// A part of a block has one of these. From kSparse on they are transforms, which hold further parts
// of lower layouts only, so that no block nests deeply.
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

constexpr size_t kCheckBytes = 4;                    // before the parts, from version 3 on
constexpr size_t kMostFieldBytes = size_t{1} << 18;  // so that a part's planes stay in the cache
constexpr size_t kMostIntegers = size_t{1} << 22;    // in a transform
constexpr size_t kMostEntries = size_t{1} << 18;     // of a dictionary or a table
constexpr size_t kMostStrides = 2;
constexpr uint8_t kUngrouped = 255;  // in place of the shift that finds a number's group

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

// Reading a block of version 2 or 3: a sequence of parts, each with its own layout. Any payload is
// safe. A part's size is checked against the output that is left, every index is checked before it
// is used, and the recursion ends because inner parts must have lower layouts.
#pragma once

#include <algorithm>
#include <cstring>

#include "block_writer.hpp"
#include "groups.hpp"
#include "transforms.hpp"

namespace prefixcode {

class BlockReader {
 public:
  explicit BlockReader(Cursor& cursor) : kernels_(kernels()), cursor_(cursor) {}

  // For a block that has a reference. `base` has, for each byte of `out`, its counterpart.
  void read_against(const uint8_t* base, uint8_t* out, size_t size) {
    base_ = base;
    start_ = out;
    read_parts(kAgainstBase, 1, out, size);
  }

  // Fills exactly `size` bytes with items of `width`, from parts of layouts up to `max_layout`.
  void read_parts(size_t max_layout, size_t width, uint8_t* out, size_t size) {
    for (size_t part; size > 0; out += part, size -= part) {
      part = cursor_.number("a part's size", 1, size);
      const size_t layout = read_layout(max_layout);
      if (layout == kBytes) {
        const uint8_t* const bytes = read_plane(kernels_, cursor_, part, out, size);
        if (bytes != out) std::memcpy(out, bytes, part);
      } else if (layout == kFields) {
        read_fields(out, part);
      } else if (layout == kWidth) {
        read_parts(layout - 1, read_width(), out, part);
      } else if (layout == kAgainstBase) {
        with_any_width(read_width(), [&](auto type) { read_span<decltype(type)>(out, part); });
      } else {
        check_numbers(layout, width, part);
        with_any_width(width,
                       [&](auto type) { read_numbers<decltype(type)>(layout, out, part / width); });
      }
    }
  }

 private:
  size_t read_layout(size_t max_layout) {
    const bool is_outermost = max_layout >= kWidth;
    if (is_outermost && cursor_.left() > 0 && *cursor_.next > kAgainstBase)
      refuse("a part has a layout that is newer than this release; upgrade prefixcode");
    return cursor_.byte("a part's layout", kBytes, max_layout);
  }

  // A part of numbers must hold whole ones, and only the transforms take numbers of one byte.
  static void check_numbers(size_t layout, size_t width, size_t size) {
    if (size % width != 0 || size / width > kMaxIntegers || (width == 1 && layout < kSparse))
      refuse("a part's layout does not suit its size or width");
  }

  size_t read_width() {
    const size_t width = cursor_.byte("a part's width", 1, 8);
    if (!is_valid_width(width)) refuse("a part has an invalid size or width");
    return width;
  }

  template <class T>
  PREFIXCODE_NO_INLINE void read_span(uint8_t* out, size_t size) {
    const size_t count = size / sizeof(T);
    const bool are_floats = cursor_.byte("a part's kind of number", 0, 1) == 1;
    const auto zero_bits =
        unsigned(cursor_.byte("a part's number of zero bits", 0, 8 * sizeof(T) - 1));
    const unsigned shift = *cursor_.take(1);
    if (size % sizeof(T) != 0 || (shift >= 8 * sizeof(T) && shift != kUngrouped))
      refuse("a part's layout does not suit its size or width");
    const uint8_t* const base = base_ + (out - start_);
    if (shift == kUngrouped) {
      read_parts(kSparse, sizeof(T), out, size);
    } else {
      const ExponentGroups<T> groups(base, count, shift);
      Buffer<uint8_t> sorted(size);
      groups.each([&](size_t first, size_t many) {
        read_parts(kSparse, sizeof(T), sorted.data() + first * sizeof(T), many * sizeof(T));
      });
      groups.unsort(sorted.data(), out);
    }
    add_base<T>(out, base, count, {are_floats, zero_bits});
  }

  template <class T>
  PREFIXCODE_NO_INLINE void read_numbers(size_t layout, uint8_t* out, size_t count) {
    if (layout == kSparse) return read_sparse<T>(out, count);
    if (layout == kDifferences) return read_differences<T>(out, count);
    if (layout == kTable) return read_table<T>(out, count);
    if (layout == kFloatOrder || layout == kSwapped) {
      read_parts(layout - 1, sizeof(T), out, count * sizeof(T));
      return layout == kSwapped ? swap_bytes<T>(out, count, out) : order_floats<T>(out, count, out);
    }
    if constexpr (sizeof(T) > 1) {
      if (layout == kDictionary) return read_dictionary<T>(kernels_, cursor_, count, out);
      read_integers<T>(kernels_, cursor_, count, out);
    }
  }

  template <class T>
  void read_sparse(uint8_t* out, size_t count) {
    const T fill = load<T>(cursor_.take(sizeof(T)));
    const size_t others = cursor_.number("a sparse part's count", 0, count);
    Buffer<uint8_t> gaps(4 * others), values(sizeof(T) * others);
    read_parts(kSparse - 1, 4, gaps.data(), gaps.size());
    read_parts(kSparse - 1, sizeof(T), values.data(), values.size());
    for (size_t i = 0; i < count; ++i) set_item(out, i, fill);
    for (size_t k = 0, next = 0; k < others; ++k) {
      const uint32_t gap = item<uint32_t>(gaps.data(), k);
      if (gap >= count - next) refuse("a gap runs past the end of its part");
      set_item(out, next + gap, item<T>(values.data(), k));
      next += gap + 1;
    }
  }

  template <class T>
  void read_differences(uint8_t* out, size_t count) {
    size_t strides[kMaxStrides];
    const size_t size = cursor_.byte("a part's number of strides", 1, kMaxStrides);
    for (size_t k = 0; k < size; ++k) strides[k] = cursor_.number("a stride", 1, count);
    read_parts(kDifferences - 1, sizeof(T), out, count * sizeof(T));
    for (size_t k = 0; k < size; ++k) add_up<T>(out, count, strides[k]);
  }

  template <class T>
  void read_table(uint8_t* out, size_t count) {
    const size_t size = cursor_.number("a table's size", 1, std::min(count, kMaxEntries));
    Buffer<uint8_t> values(sizeof(T) * size);
    read_parts(kTable - 1, sizeof(T), values.data(), values.size());
    with_index_type(size, [&](auto type) {
      using Index = decltype(type);
      Buffer<uint8_t> indices(sizeof(Index) * count);
      read_parts(kTable - 1, sizeof(Index), indices.data(), indices.size());
      if (largest<Index>(indices.data(), count) >= size) refuse("an index lies beyond its table");
      look_up<T, Index>(values.data(), indices.data(), count, out);
    });
  }

  void read_fields(uint8_t* out, size_t size) {
    const auto width =
        static_cast<unsigned>(cursor_.byte("the width of a field", 2, std::min<size_t>(8, size)));
    if (size > kMaxFieldBytes || !is_valid_width(width))
      refuse("a part has an invalid size or width");
    const size_t lead = cursor_.byte("a part's number of leading bytes", 0, width - 1);
    const auto rotation = static_cast<unsigned>(cursor_.byte("a part's rotation", 0, 7));
    const size_t count = (size - lead) / width, end = lead + count * width;
    std::memcpy(out, cursor_.take(lead), lead);
    std::memcpy(out + end, cursor_.take(size - end), size - end);
    uint8_t* const scratch = thread_scratch<kPlaneScratch>(kMaxFieldBytes + 8 * kSlack);
    const uint8_t* planes[8];
    for (unsigned k = 0; k < width; ++k) {
      planes[k] =
          read_plane(kernels_, cursor_, count, scratch + k * (count + kSlack), count + kSlack);
    }
    kernels_.join(planes, count, width, rotation, out + lead);
  }

  const Kernels& kernels_;
  Cursor& cursor_;
  const uint8_t *base_ = nullptr, *start_ = nullptr;  // the starts of the base and of the output
};

// Fills exactly `size` bytes with items of `width`, or throws Corrupt.
inline void read_block(Cursor cursor, size_t version, size_t width, uint8_t* out, size_t size) {
  const bool is_checked = version > 2;
  const uint32_t check = is_checked ? load<uint32_t>(cursor.take(kCheckBytes)) : 0;
  BlockReader(cursor).read_parts(version > 2 ? kWidth : kDictionary, width, out, size);
  cursor.finish();
  if (is_checked && kernels().crc(out, size, 0) != check)
    refuse("the decoded data fails its checksum");
}

}  // namespace prefixcode

// Writing a block of an array, through the transforms that a sample says will pay:
//
//   table of the distinct values -> floats in order -> differences -> gaps and values -> planes
//
// Each is optional, and hands its result to the next.
#pragma once

#include <algorithm>
#include <cstring>
#include <utility>

#include "array_survey.hpp"
#include "block_writer.hpp"

namespace prefixcode {

// An array that starts `lead` bytes into a block, and fills it except for a partial number at the
// end.
struct ArrayForm {
  size_t lead, width;
  Order order;
  bool is_swapped;  // big-endian
  Strides axes;     // the stride of each axis, in numbers
};

// The output size that `ArrayWriter` needs. Its result is within `block_bound`, but a first attempt
// may not be.
inline size_t array_bound(size_t size) {
  return 4 * block_bound(size) + 4 * PlaneWriter::kSegmentSlack;
}

class ArrayWriter {
 public:
  explicit ArrayWriter(uint8_t* out) : planes_(kernels(), choose_), out_(out) {}

  // Compresses a block whose own items have `width` bytes, and returns the end of the output. The
  // input must not change meanwhile. If the result is larger than the input, it is redone as plain
  // bytes.
  uint8_t* write(const uint8_t* bytes, size_t size, size_t width, const ArrayForm& form) {
    store(std::exchange(out_, out_ + kCheckBytes), planes_.kernels().crc(bytes, size, 0));
    uint8_t* const start = out_;
    const size_t count = (size - form.lead) / form.width, end = form.lead + count * form.width;
    write_plain(bytes, form.lead, 1, Contents::kOnlyBytes);
    if (count > 0) {
      if (form.width != width) {
        start_part(count * form.width, kWidth);
        *out_++ = static_cast<uint8_t>(form.width);
      }
      with_any_width(form.width, [&](auto type) {
        write_array<decltype(type)>(bytes + form.lead, count, form);
      });
    }
    write_plain(bytes + end, size - end, 1, Contents::kOnlyBytes);
    if (static_cast<size_t>(out_ - start) <= size) return out_;
    return BlockWriter(choose_, start).write_plain(bytes, size, 1, Contents::kOnlyBytes);
  }

 protected:
  static constexpr size_t kMinToSurvey = 64;

  template <class T>
  void write_array(const uint8_t* bytes, size_t count, const ArrayForm& form) {
    Strides axes;
    for (const size_t stride : form.axes) {
      if (stride < count) axes.push_back(stride);
    }
    if (!form.is_swapped) return write_numbers<T>(bytes, count, form.order, axes);
    Buffer<uint8_t> swapped(count * sizeof(T));
    swap_bytes<T>(bytes, count, swapped.data());
    start_part(swapped.size(), kSwapped);
    write_numbers<T>(swapped.data(), count, form.order, axes);
  }

  template <class T>
  void write_numbers(const uint8_t* bytes, size_t count, Order order, const Strides& axes) {
    if (count < kMinToSurvey)
      return write_plain(bytes, count * sizeof(T), sizeof(T), contents_of<T>(order, false));
    const ArraySurvey<T> survey(bytes, count, order);
    const Way way = survey.best(axes);
    // Without a further transform, the dictionary of plain integers does better than a table.
    if constexpr (sizeof(T) > 1) {
      const bool may_pay = survey.has_few_values() && (way.is_sparse || survey.is_smooth(axes));
      if (may_pay && write_table(bytes, count, order, axes, survey, way)) return;
    }
    write_way(bytes, count, order, survey, way);
  }

  template <class T>
  void write_way(const uint8_t* bytes, size_t count, Order order, const ArraySurvey<T>& survey,
                 const Way& way) {
    if (!way.strides.empty()) return write_differences<T>(bytes, count, order, way);
    const Contents contents = contents_of<T>(order, survey.has_few_values());
    if (way.is_sparse && write_sparse<T>(bytes, count, survey.most_frequent, contents)) return;
    write_plain(bytes, count * sizeof(T), sizeof(T), contents);
  }

  // Writes nothing if the table turns out not to beat the way without it.
  template <class T>
  bool write_table(const uint8_t* bytes, size_t count, Order order, const Strides& axes,
                   const ArraySurvey<T>& survey, const Way& direct) {
    Buffer<uint8_t> ids(4 * count);
    const size_t most = std::min({count / 2, 8 * survey.distinct + 4096, kMaxEntries});
    const auto entries = distinct_values<T>(bytes, count, most, order, ids.data());
    if (entries.empty()) return false;
    Buffer<uint8_t> values(entries.size() * sizeof(T));
    for (size_t i = 0; i < entries.size(); ++i) set_item(values.data(), i, entries[i].value);

    bool pays = false;
    with_index_type(entries.size(), [&](auto type) {
      using Index = decltype(type);
      Buffer<uint8_t> by_id(entries.size() * sizeof(Index));
      for (size_t i = 0; i < entries.size(); ++i)
        set_item(by_id.data(), entries[i].id, static_cast<Index>(i));
      uint8_t* const indices = ids.data();
      look_up<Index, uint32_t>(by_id.data(), indices, count, indices);
      const ArraySurvey<Index> inner(indices, count, Order::kUnsigned);
      const Way way = inner.best(axes);
      pays = way.cost + survey.table_cost(entries.size()) < direct.cost - direct.cost / 32;
      if (!pays) return;
      start_part(count * sizeof(T), kTable);
      put_number(out_, entries.size());
      write_differences<T>(values.data(), entries.size(), order, {0, false, {1}});
      write_way(indices, count, Order::kUnsigned, inner, way);
    });
    return pays;
  }

  template <class T>
  PREFIXCODE_NO_INLINE void write_differences(const uint8_t* bytes, size_t count, Order order,
                                              const Way& way) {
    const size_t size = count * sizeof(T);
    Buffer<uint8_t> buffer(2 * size);
    uint8_t *next = buffer.data(), *spare = next + size;
    if (order == Order::kFloat) {
      start_part(size, kFloatOrder);
      order_floats<T>(bytes, count, spare);
      bytes = spare;
    }
    start_part(size, kDifferences);
    *out_++ = static_cast<uint8_t>(way.strides.size());
    for (const size_t stride : way.strides) {
      put_number(out_, stride);
      take_differences<T>(bytes, count, stride, next);
      bytes = next;
      std::swap(next, spare);
    }
    write_residuals<T>(bytes, count, way.is_sparse);
  }

  // Signed numbers around 0.
  template <class T>
  void write_residuals(const uint8_t* bytes, size_t count, bool is_sparse) {
    const size_t size = count * sizeof(T);
    if (is_sparse && write_sparse<T>(bytes, count, 0, contents_of<T>(Order::kSigned, false)))
      return;
    if constexpr (sizeof(T) == 1) {
      write_plain(bytes, size, 1, Contents::kOnlyBytes);
    } else {
      start_part(size, kIntegers);
      write_integers<T>(planes_, bytes, count, {0, true}, out_);
    }
  }

  // Writes the gaps and the values of all numbers that are not `fill`. Writes nothing if the sample
  // was misleading, and the 4-byte gaps alone would take more than twice the input's size.
  template <class T>
  PREFIXCODE_NO_INLINE bool write_sparse(const uint8_t* bytes, size_t count, T fill,
                                         Contents contents) {
    const size_t others = count_others<T>(bytes, count, fill);
    if (4 * others > 2 * count * sizeof(T)) return false;
    Buffer<uint8_t> gaps(4 * (others + 1)), values(sizeof(T) * (others + 1));
    gather_others<T>(bytes, count, fill, gaps.data(), values.data());
    start_part(count * sizeof(T), kSparse);
    store(std::exchange(out_, out_ + sizeof(T)), fill);
    put_number(out_, others);
    if (others == 0) return true;
    start_part(4 * others, kIntegers);
    write_integers<uint32_t>(planes_, gaps.data(), others, {0, false}, out_);
    write_plain(values.data(), others * sizeof(T), sizeof(T), contents);
    return true;
  }

  template <class T>
  static Contents contents_of(Order order, bool has_few_values) {
    if (sizeof(T) == 1) return Contents::kUnknown;
    return order == Order::kFloat && !has_few_values ? Contents::kFloats : Contents::kIntegers;
  }

  void write_plain(const uint8_t* bytes, size_t size, size_t width, Contents contents) {
    if (size > 0) out_ = BlockWriter(choose_, out_).write_plain(bytes, size, width, contents);
  }

  void start_part(size_t size, Layout layout) {
    put_number(out_, size);
    *out_++ = layout;
  }

  const Chooser choose_ = huffman_lengths;
  const PlaneWriter planes_;
  uint8_t* out_;
};

}  // namespace prefixcode

// A block of version 2 or 3, as docs/container.md specifies it: parts that each have their own
// layout.
#pragma once

#include <algorithm>
#include <cstring>

#include "integers.hpp"
#include "vector.hpp"

namespace prefixcode {

enum Layout : uint8_t { kBytes, kFields, kIntegers, kDictionary };
constexpr size_t kMostFieldBytes = size_t{1} << 18;  // so that a part's planes stay in the cache

// What the caller knows of the data.
enum class Contents { kOnlyBytes, kUnknown, kFloats, kIntegers };

// Calls work(T{}) for the unsigned type of 2, 4 or 8 bytes.
template <class Work>
void with_width(size_t width, const Work& work) {
  width == 2 ? work(uint16_t{}) : width == 4 ? work(uint32_t{}) : work(uint64_t{});
}

// The room that `BlockWriter` needs.
inline size_t block_bound(size_t size) {
  return size + size / 512 + 2 * PlaneWriter::kSegmentSlack;
}

class BlockWriter {
 public:
  BlockWriter(const Chooser& choose, uint8_t* out) : planes_(kernels(), choose), out_(out) {}

  // For 1 to 2^22 items of `width` bytes, which must not change meanwhile. Returns the end.
  PREFIXCODE_NO_INLINE uint8_t* write(const uint8_t* bytes, size_t size, size_t width,
                                      Contents contents) {
    // Below this, looking for numbers in plain bytes would take longer than coding them.
    constexpr size_t kFewestToSearch = size_t{1} << 17, kFewestForFields = 64;
    store(std::exchange(out_, out_ + 4), planes_.kernels().crc(bytes, size, 0));
    if (contents == Contents::kIntegers && width > 1) {
      with_width(width, [&](auto type) { write_wide<decltype(type)>(bytes, size); });
    } else if (contents == Contents::kFloats && width > 1 && size >= kFewestForFields) {
      write_parts(bytes, size, width);
    } else if (contents == Contents::kUnknown && size >= kFewestToSearch) {
      write_parts(bytes, size, kAnyWidth);
    } else {
      write_bytes(bytes, size);
    }
    return out_;
  }

 private:
  static constexpr size_t kAnyWidth = 0;

  void start_part(size_t size, Layout layout) {
    put_number(out_, size);
    *out_++ = layout;
  }

  void write_bytes(const uint8_t* bytes, size_t size) {
    if (size == 0) return;
    start_part(size, kBytes);
    planes_.write(bytes, size, out_);
  }

  PREFIXCODE_NO_INLINE void write_parts(const uint8_t* bytes, size_t size, size_t width) {
    size_t written = 0;  // plain bytes wait, so that they can share tables
    Fields fields;
    for (size_t start = 0; start < size; start += kMostFieldBytes) {
      const size_t part = std::min(kMostFieldBytes, size - start);
      if (part < 16) break;
      if (start % (2 * kMostFieldBytes) == 0) {
        const FieldFinder finder(bytes + start, std::min(2 * kMostFieldBytes, size - start));
        fields =
            width == kAnyWidth ? finder.any_width() : finder.of_width(static_cast<unsigned>(width));
      }
      if (fields.width == 1) continue;
      write_bytes(bytes + written, start - written);
      write_fields(bytes + start, part, fields);
      written = start + part;
    }
    write_bytes(bytes + written, size - written);
  }

  void write_fields(const uint8_t* bytes, size_t size, const Fields& fields) {
    const size_t count = (size - fields.lead) / fields.width,
                 end = fields.lead + count * fields.width;
    start_part(size, kFields);
    for (const unsigned field : {fields.width, fields.lead, fields.rotation})
      *out_++ = static_cast<uint8_t>(field);
    put_bytes(out_, bytes, fields.lead);
    put_bytes(out_, bytes + end, size - end);
    uint8_t* planes[8] = {thread_scratch<2>(kMostFieldBytes + 8 * kSlack)};
    for (unsigned k = 1; k < fields.width; ++k) planes[k] = planes[k - 1] + count + kSlack;
    planes_.kernels().split(bytes + fields.lead, count, fields.width, fields.rotation, planes);
    for (unsigned k = 0; k < fields.width; ++k) {
      fields.noisy >> k & 1 ? planes_.store_plane(planes[k], count, out_)
                            : planes_.write(planes[k], count, out_);
    }
  }

  template <class T>
  void write_wide(const uint8_t* bytes, size_t size) {
    const size_t count = size / sizeof(T);
    IntegerSurvey<T> survey(bytes, count);
    int64_t planes_cost = int64_t{sizeof(T)} << 19;  // of each
    if (size >= 64) {
      const FieldFinder finder(bytes, size);
      planes_cost =
          finder.of_width(sizeof(T)).cost / static_cast<int64_t>(finder.size() / sizeof(T));
    }
    // These two may grow the data, so they are tried aside.
    uint8_t* const aside = thread_scratch<3>(block_bound(count * (8 + sizeof(T))));
    const auto keeps = [&](Layout layout, uint8_t* end, size_t most) {
      if (static_cast<size_t>(end - aside) > most) return false;
      start_part(size, layout);
      put_bytes(out_, aside, end - aside);
      return true;
    };
    uint8_t* end = aside;
    const size_t expected =
        std::min(size, static_cast<size_t>(std::min(survey.cost, planes_cost)) * count >> 19);
    if (survey.has_favourites && write_dictionary<T>(planes_, bytes, count, end) &&
        keeps(kDictionary, end, expected))
      return;
    // Planes are quicker, so they win if they come close.
    const auto beats_planes = [&] { return survey.cost + survey.cost / 128 < planes_cost; };
    if (beats_planes()) survey.settle(bytes, count);
    if (beats_planes()) {
      write_integers<T>(planes_, bytes, count, survey.scale, end = aside);
      if (keeps(kIntegers, end, std::min(size, static_cast<size_t>(planes_cost) * count >> 19)))
        return;
    }
    write_parts(bytes, size, sizeof(T));
  }

  const PlaneWriter planes_;
  uint8_t* out_;
};

inline void read_fields(const Kernels& kernels, Cursor& cursor, size_t size, uint8_t* out) {
  const auto width =
      static_cast<unsigned>(cursor.byte("the width of a field", 2, std::min<size_t>(8, size)));
  if (size > kMostFieldBytes || (width & (width - 1)) != 0)
    refuse("a part has an invalid size or width");
  const size_t lead = cursor.byte("a part's lead", 0, width - 1);
  const auto rotation = static_cast<unsigned>(cursor.byte("a part's rotation", 0, 7));
  const size_t count = (size - lead) / width, end = lead + count * width;
  std::memcpy(out, cursor.take(lead), lead);
  std::memcpy(out + end, cursor.take(size - end), size - end);
  uint8_t* const scratch = thread_scratch<2>(kMostFieldBytes + 8 * kSlack);
  const uint8_t* planes[8];
  for (unsigned k = 0; k < width; ++k) {
    planes[k] = read_plane(kernels, cursor, count, scratch + k * (count + kSlack), count + kSlack);
  }
  kernels.join(planes, count, width, rotation, out + lead);
}

// Fills exactly `size` bytes with items of `width`, or throws Corrupt. Any payload is safe.
inline void read_parts(const Kernels& best, Cursor& cursor, size_t width, uint8_t* out,
                       size_t size) {
  for (size_t part; size > 0; out += part, size -= part) {
    part = cursor.number("a part's size", 1, size);
    const size_t layout = cursor.byte("a part's layout", kBytes,
                                      width > 1 && part % width == 0 ? kDictionary : kFields);
    if (layout == kBytes) {
      if (const uint8_t* const bytes = read_plane(best, cursor, part, out, size); bytes != out)
        std::memcpy(out, bytes, part);
    } else if (layout == kFields) {
      read_fields(best, cursor, part, out);
    } else {
      with_width(width, [&](auto type) {
        using T = decltype(type);
        if (layout == kDictionary) return read_dictionary<T>(best, cursor, part / width, out);
        read_integers<T>(best, cursor, part / width,
                         [out](size_t i, T value) { store(out + i * sizeof(T), value); });
      });
    }
  }
}

inline void read_block(Cursor cursor, size_t version, size_t width, uint8_t* out, size_t size) {
  const Kernels& best = kernels();
  const uint32_t check = version > 2 ? load<uint32_t>(cursor.take(4)) : 0;
  read_parts(best, cursor, width, out, size);
  cursor.finish();
  if (version > 2 && best.crc(out, size, 0) != check) refuse("the decoded data fails its checksum");
}

}  // namespace prefixcode

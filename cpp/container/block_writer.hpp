// Writing a block with no transform: finding numbers in its bytes, and coding their planes.
#pragma once

#include <algorithm>
#include <cstring>
#include <utility>

#include "integers.hpp"
#include "layouts.hpp"
#include "vector.hpp"

namespace prefixcode {

// What the caller knows of the data.
enum class Contents { kOnlyBytes, kUnknown, kFloats, kIntegers };

// The output size that `BlockWriter` needs.
inline size_t block_bound(size_t size) {
  return size + size / 512 + 2 * PlaneWriter::kSegmentSlack;
}

class BlockWriter {
 public:
  BlockWriter(const Chooser& choose, uint8_t* out) : planes_(kernels(), choose), out_(out) {}

  // Compresses 1 to 2^22 items of `width` bytes, and returns the end of the output. The input must
  // not change meanwhile.
  PREFIXCODE_NO_INLINE uint8_t* write(const uint8_t* bytes, size_t size, size_t width,
                                      Contents contents) {
    store(std::exchange(out_, out_ + kCheckBytes), planes_.kernels().crc(bytes, size, 0));
    return write_plain(bytes, size, width, contents);
  }

  // The same without the checksum, as parts of version 2.
  PREFIXCODE_NO_INLINE uint8_t* write_plain(const uint8_t* bytes, size_t size, size_t width,
                                            Contents contents) {
    // Below this, looking for numbers in plain bytes would take longer than coding them.
    constexpr size_t kMinToSearch = size_t{1} << 17;
    if (contents == Contents::kIntegers && width > 1) {
      with_width(width, [&](auto type) { write_wide<decltype(type)>(bytes, size); });
    } else if (contents == Contents::kFloats && width > 1 && size >= kMinForFields) {
      write_parts(bytes, size, width);
    } else if (contents == Contents::kUnknown && size >= kMinToSearch) {
      write_parts(bytes, size, kAnyWidth);
    } else {
      write_bytes(bytes, size);
    }
    return out_;
  }

 private:
  static constexpr size_t kAnyWidth = 0;
  static constexpr size_t kMinForFields = 64;  // bytes

  void start_part(size_t size, Layout layout) {
    put_number(out_, size);
    *out_++ = layout;
  }

  void write_bytes(const uint8_t* bytes, size_t size) {
    if (size == 0) return;
    start_part(size, kBytes);
    planes_.write(bytes, size, out_);
  }

  // Cuts the bytes into parts of kMaxFieldBytes, and writes those that hold numbers as planes. One
  // sample serves two parts.
  PREFIXCODE_NO_INLINE void write_parts(const uint8_t* bytes, size_t size, size_t width) {
    size_t written = 0;  // parts with no numbers are joined, so that they share tables
    Fields fields;
    for (size_t start = 0; start < size; start += kMaxFieldBytes) {
      const size_t part = std::min(kMaxFieldBytes, size - start);
      if (part < FieldFinder::kMinBytes) break;
      if (start % (2 * kMaxFieldBytes) == 0) {
        const FieldFinder finder(bytes + start, std::min(2 * kMaxFieldBytes, size - start));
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
    uint8_t* planes[8] = {thread_scratch<kPlaneScratch>(kMaxFieldBytes + 8 * kSlack)};
    for (unsigned k = 1; k < fields.width; ++k) planes[k] = planes[k - 1] + count + kSlack;
    planes_.kernels().split(bytes + fields.lead, count, fields.width, fields.rotation, planes);
    for (unsigned k = 0; k < fields.width; ++k) {
      if (fields.noisy >> k & 1) {
        planes_.store_plane(planes[k], count, out_);
      } else {
        planes_.write(planes[k], count, out_);
      }
    }
  }

  // Integers of 2 to 8 bytes, in the first of three layouts that pays: a dictionary, buckets, or
  // planes.
  template <class T>
  void write_wide(const uint8_t* bytes, size_t size) {
    const size_t count = size / sizeof(T);
    IntegerSurvey<T> survey(bytes, count);
    const int64_t planes_cost = size >= kMinForFields
                                    ? FieldFinder(bytes, size).cost_per_number(sizeof(T))
                                    : int64_t{sizeof(T)} * kOneByte;
    const auto bytes_at = [&](int64_t cost) {
      return std::min(size, static_cast<size_t>(cost) * count / size_t{kOneByte});
    };
    // The first two layouts may expand the data, so they are tried in scratch memory.
    uint8_t* const aside = thread_scratch<kTrialScratch>(block_bound(count * (8 + sizeof(T))));
    const auto keeps = [&](Layout layout, uint8_t* end, size_t most) {
      if (static_cast<size_t>(end - aside) > most) return false;
      start_part(size, layout);
      put_bytes(out_, aside, end - aside);
      return true;
    };
    uint8_t* end = aside;
    const size_t expected = bytes_at(std::min(survey.cost, planes_cost));
    if (survey.has_frequent_values && write_dictionary<T>(planes_, bytes, count, end) &&
        keeps(kDictionary, end, expected))
      return;
    // Planes are quicker, so they win if they come close.
    const auto beats_planes = [&] { return survey.cost + survey.cost / 128 < planes_cost; };
    if (beats_planes()) survey.use_true_minimum(bytes, count);
    if (beats_planes()) {
      write_integers<T>(planes_, bytes, count, survey.scale, end = aside);
      if (keeps(kIntegers, end, bytes_at(planes_cost))) return;
    }
    write_parts(bytes, size, sizeof(T));
  }

  const PlaneWriter planes_;
  uint8_t* out_;
};

}  // namespace prefixcode

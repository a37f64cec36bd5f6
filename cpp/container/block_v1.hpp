// Reading the segments of a version 1 block, in which a codeword stands for a whole integer.
#pragma once

#include <algorithm>
#include <cstring>
#include <limits>
#include <memory>
#include <numeric>
#include <optional>
#include <type_traits>
#include <vector>

#include "../bits/decoder.hpp"
#include "cursor.hpp"
#include "layouts.hpp"
#include "table.hpp"

namespace prefixcode {

// The parts of a coded segment that do not depend on the type of its integers.
struct SegmentV1 {
  std::vector<uint64_t> values;
  std::vector<size_t> ends;  // of the streams, in bits
  const uint8_t* bytes;
  std::optional<Trie> trie;

  PREFIXCODE_NO_INLINE SegmentV1(Cursor& cursor, size_t count, uint64_t max_value) {
    constexpr int64_t kMaxLength = 65535;
    const size_t entries = cursor.number("a table's size", 1, std::min(count, 4 * cursor.left()));
    const auto order = static_cast<unsigned>(cursor.byte("a table's gap order", 0, 63));
    values = std::vector<uint64_t>(entries);
    std::vector<int64_t> lengths(entries);
    const auto used = read_table(cursor.next, cursor.left(), order, max_value, 8 * cursor.left(),
                                 values.data(), lengths.data(), entries);
    const int64_t longest = *std::max_element(lengths.begin(), lengths.end());
    if (!used || longest > kMaxLength) refuse("a code table is invalid");
    cursor.take(*used);

    ends = std::vector<size_t>(cursor.byte("the number of streams", 1, 255));
    size_t bits = 0;
    for (size_t& end : ends) end = bits += 8 * cursor.number("a stream's size", 0, cursor.left());
    bytes = cursor.take(bits / 8);
    // Every codeword must occur in the streams. So a small input cannot ask for a huge trie.
    if (std::accumulate(lengths.begin(), lengths.end(), size_t{0}) > bits) {
      refuse("a code table has codewords that its segment does not use");
    }

    // The canonical order: a counting sort by length, which keeps the values of one length
    // ascending.
    std::vector<int64_t> next(longest + 2), by_length(entries);
    for (const int64_t length : lengths) ++next[length + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (size_t i = 0; i < entries; ++i) by_length[next[lengths[i]]++] = static_cast<int64_t>(i);
    trie = Trie::in_order(lengths.data(), entries, by_length.data(), entries, 2);
    if (!trie) refuse("a code table is invalid");
  }
};

template <class T>
void read_coded_segment(Cursor& cursor, T* out, size_t count) {
  const SegmentV1 segment(cursor, count, std::numeric_limits<T>::max());
  const uint8_t* const bytes = segment.bytes;
  std::vector<Stream<T>> streams(segment.ends.size());
  for (size_t k = 0; k < streams.size(); ++k) {
    streams[k] = {k == 0 ? 0 : segment.ends[k - 1], segment.ends[k],
                  out + count * k / streams.size(), out + count * (k + 1) / streams.size()};
  }
  const std::vector<T> values(segment.values.begin(), segment.values.end());
  using Decoder = std::conditional_t<sizeof(T) == 1, ByteDecoder, SymbolDecoder<T>>;
  std::make_unique<Decoder>(*segment.trie, values.data())
      ->decode(bytes, streams.data(), streams.size());
  for (const Stream<T>& stream : streams) {
    const size_t padding = stream.end - stream.position;
    if (stream.out != stream.out_end || padding >= 8 ||
        (padding != 0 && bytes[stream.position / 8] % (1 << padding) != 0)) {
      refuse("a stream's bits do not match its table and size");
    }
  }
}

// Fills exactly `size` integers, or throws Corrupt. Any payload is safe.
template <class T>
void read_segments_v1(Cursor cursor, T* out, size_t size) {
  for (size_t count; size > 0; out += count, size -= count) {
    count = cursor.number("a segment's size", 1, size);
    const size_t mode = cursor.byte("a segment's mode", kStored, kCoded);
    if (mode == kStored) std::memcpy(out, cursor.take(count * sizeof(T)), count * sizeof(T));
    if (mode == kRun) std::fill_n(out, count, load<T>(cursor.take(sizeof(T))));
    if (mode == kCoded) read_coded_segment(cursor, out, count);
  }
  cursor.finish();
}

// The same for `size` bytes of aligned integers, of 1, 2, 4 or 8 bytes each.
inline void read_block_v1(Cursor cursor, size_t width, uint8_t* out, size_t size) {
  if (width == 1) return read_segments_v1(cursor, out, size);
  if (width == 2) return read_segments_v1(cursor, reinterpret_cast<uint16_t*>(out), size / 2);
  if (width == 4) return read_segments_v1(cursor, reinterpret_cast<uint32_t*>(out), size / 4);
  read_segments_v1(cursor, reinterpret_cast<uint64_t*>(out), size / 8);
}

}  // namespace prefixcode

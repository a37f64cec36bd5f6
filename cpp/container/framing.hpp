// The framing of a stream, as docs/container.md specifies it. All its sizes and constants are here,
// and Python gets them through bindings/framing.hpp.
//
//   header   block   mark block   mark block   index   end mark
//
// Everything after the stream's header is a *record*: a *head* (the record's own header), a payload
// and a checksum. A *mark* is a seek point that gives its position in the stream. The index repeats
// the marks. The end mark gives the distance back to the index, or to the header if there is none.
//
//   record:   tag (1)   count (4)   size (4)   key (4)   payload (size)   checksum (4, or 8 in
//   version 1)
//
// The *key* is a hash of the header, the record's number and the head's fields. It seeds the
// checksum.
//
// The readers here check no bounds: the caller makes sure that the whole structure is there.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>
#include <vector>

#include "cursor.hpp"

namespace prefixcode::framing {

constexpr uint8_t kMagic[] = {0x89, 'P', 'F', 'X'};
constexpr uint8_t kVersion = 3, kFirstWithCrc = 2, kFirstWithMarks = 3;
constexpr uint8_t kKindOfBytes = 0, kKindOfArray = 2;
enum Tag : uint8_t { kDescription = 'D', kData = 'B', kEnd = 'E', kMark = 'm', kIndex = 'i' };

constexpr size_t kHeaderBytes = sizeof kMagic + 3;
constexpr size_t kFieldBytes = 9, kHeadBytes = kFieldBytes + 4;  // tag, count and size; the key
constexpr size_t kCrcBytes = 4, kXxh3Bytes = 8;
constexpr size_t kMarkBytes = 28, kIndexLeadBytes = 8;
constexpr size_t kMaxPayloadBytes = size_t{1} << 26, kMaxSymbols = size_t{1} << 22;
constexpr size_t kMaxMarks = (kMaxPayloadBytes - kIndexLeadBytes) / kMarkBytes;

// Of versions 2 and 3.
constexpr size_t record_bytes(size_t payload) { return kHeadBytes + payload + kCrcBytes; }

// The encoder's choices: the size of a block, and the spacing of the marks.
constexpr size_t kBlockSymbols = size_t{1} << 21;
constexpr size_t kSymbolsPerMark = size_t{1} << 20, kBlocksPerMark = 32;

template <class T>
void put(uint8_t*& out, T value) {
  store(out, value);
  out += sizeof value;
}

template <class T>
T get(const uint8_t*& in) {
  return load<T>(std::exchange(in, in + sizeof(T)));
}

struct Header {
  uint8_t version, kind, width;

  static std::optional<Header> read(const uint8_t* in) {
    if (std::memcmp(in, kMagic, sizeof kMagic) != 0) return std::nullopt;
    in += sizeof kMagic;
    return Header{in[0], in[1], in[2]};
  }

  void write(uint8_t*& out) const {
    put_bytes(out, kMagic, sizeof kMagic);
    for (const uint8_t field : {version, kind, width}) put(out, field);
  }

  size_t checksum_bytes() const { return version < kFirstWithCrc ? kXxh3Bytes : kCrcBytes; }
  bool has_marks() const { return version >= kFirstWithMarks; }
};

// The fields of a record's head.
struct Head {
  uint8_t tag;
  uint32_t count, size;

  static Head read(const uint8_t* in) {
    return {get<uint8_t>(in), get<uint32_t>(in), get<uint32_t>(in)};
  }

  void write(uint8_t*& out) const {
    put(out, tag);
    put(out, count);
    put(out, size);
  }

  bool is_in_range(const Header& header) const {
    if (size > kMaxPayloadBytes) return false;
    if (tag == kData || tag == kDescription) return count > 0 && count <= kMaxSymbols;
    if (tag == kEnd) return count == 0 || header.has_marks();
    return count == 0 || (tag != kMark && tag != kIndex);
  }
};

// The payload of a mark, and an entry of the index: what comes before the mark in its stream.
struct Mark {
  uint64_t position, offset, records;  // in integers of data, in bytes, and in records
  uint32_t checksums;                  // the hash of those records' checksums

  static Mark read(const uint8_t* in) {
    return {get<uint64_t>(in), get<uint64_t>(in), get<uint64_t>(in), get<uint32_t>(in)};
  }

  std::array<uint8_t, kMarkBytes> bytes() const {
    std::array<uint8_t, kMarkBytes> bytes;
    uint8_t* out = bytes.data();
    for (const uint64_t field : {position, offset, records}) put(out, field);
    put(out, checksums);
    return bytes;
  }
};

// The hash of versions 2 and 3. The bindings have one with these methods for version 1 too.
class Crc {
 public:
  Crc(const Header&, uint64_t seed) : value_(static_cast<uint32_t>(seed)) {}
  void update(const uint8_t* bytes, size_t size) { value_ = kernels().crc(bytes, size, value_); }
  uint64_t value() const { return value_; }

 private:
  uint32_t value_;
};

template <class Hash>
uint64_t hash_of(const Header& header, const uint8_t* bytes, size_t size, uint64_t seed = 0) {
  Hash hash(header, seed);
  hash.update(bytes, size);
  return hash.value();
}

inline void put_checksum(uint8_t*& out, const Header& header, uint64_t hash) {
  if (header.checksum_bytes() == kXxh3Bytes) return put(out, hash);
  put(out, static_cast<uint32_t>(hash));
}

inline uint64_t checksum_at(const uint8_t* in, const Header& header) {
  return header.checksum_bytes() == kXxh3Bytes ? load<uint64_t>(in) : load<uint32_t>(in);
}

// The hash that ties a head to its header and to its place in the stream.
template <class Hash>
uint64_t key_of(const Header& header, uint64_t number, const Head& head) {
  uint8_t text[kHeaderBytes + sizeof number + kFieldBytes], *out = text;
  header.write(out);
  put(out, number);
  head.write(out);
  return hash_of<Hash>(header, text, sizeof text);
}

// Returns the key.
template <class Hash>
uint64_t write_head(uint8_t* out, const Header& header, uint64_t number, const Head& head) {
  const uint64_t key = key_of<Hash>(header, number, head);
  head.write(out);
  put(out, static_cast<uint32_t>(key));
  return key;
}

// The key of a stored head, if the head is intact and is record `number` of this stream.
template <class Hash>
std::optional<uint64_t> checked_key(const uint8_t* in, const Header& header, uint64_t number) {
  const uint64_t key = key_of<Hash>(header, number, Head::read(in));
  if (static_cast<uint32_t>(key) != load<uint32_t>(in + kFieldBytes)) return std::nullopt;
  return key;
}

// Adds the head and the checksum around the payload at `record + kHeadBytes`. Returns the record's
// end.
template <class Hash>
uint8_t* seal(uint8_t* record, const Header& header, uint64_t number, const Head& head) {
  const uint64_t key = write_head<Hash>(record, header, number, head);
  uint8_t* out = record + kHeadBytes + head.size;
  put_checksum(out, header, hash_of<Hash>(header, record + kHeadBytes, head.size, key));
  return out;
}

// Chooses the blocks that get a mark before them. It uses only uncompressed sizes, so a block's
// record number is known before the earlier blocks are compressed. Only streams of bytes are
// seekable.
class MarkSpacing {
 public:
  explicit MarkSpacing(const Header& header)
      : marks_left_(header.has_marks() && header.kind == kKindOfBytes ? kMaxMarks : 0) {}

  // Call this once for each block, in order.
  bool marks_next(size_t count) {
    const bool is_due =
        marks_left_ > 0 && (symbols_ >= kSymbolsPerMark || blocks_ >= kBlocksPerMark);
    if (is_due) {
      --marks_left_;
      symbols_ = blocks_ = 0;
    }
    symbols_ += count;
    ++blocks_;
    return is_due;
  }

 private:
  size_t marks_left_, symbols_ = 0, blocks_ = 0;
};

// The running totals of a stream's records. A writer uses them to make the marks, the index and the
// end mark, and a reader to check those.
template <class Hash>
class Ledger {
 public:
  explicit Ledger(const Header& header) : header_(header), checksums_(header, 0) {}

  // The state just before a mark, for a reader that has seeked there. It has not seen the earlier
  // marks, so it cannot check the entries of the index.
  Ledger(const Header& header, const Mark& mark)
      : header_(header),
        position_(mark.position),
        offset_(mark.offset),
        records_(mark.records),
        checksums_(header, mark.checksums),
        marks_crc_(std::nullopt) {}

  const Header& header() const { return header_; }
  uint64_t position() const { return position_; }
  uint64_t offset() const { return offset_; }
  uint64_t records() const { return records_; }

  // Whether the next record is consistent with those before it. Only the payloads of marks, of an
  // index and of an end mark are read.
  bool agrees_with(const Head& head, const uint8_t* payload) const {
    if (head.tag == kEnd) {
      return head.count == distance_back() && head.size == header_.checksum_bytes() &&
             checksum_at(payload, header_) == checksums_.value();
    }
    if (head.tag == kMark)
      return head.size == kMarkBytes && std::memcmp(payload, mark().data(), kMarkBytes) == 0;
    if (head.tag == kIndex) {
      if (head.size < kIndexLeadBytes || get<uint64_t>(payload) != offset_) return false;
      return !marks_crc_ || *marks_crc_ == kernels().crc(payload, head.size - kIndexLeadBytes, 0);
    }
    return true;
  }

  // Adds a record to the totals.
  void enter(const Head& head, const uint8_t* checksum) {
    if (head.tag == kMark && marks_crc_)
      marks_crc_ = kernels().crc(mark().data(), kMarkBytes, *marks_crc_);
    if (head.tag == kIndex) index_offset_ = offset_;
    if (head.tag == kData) position_ += head.count;
    checksums_.update(checksum, header_.checksum_bytes());
    offset_ += kHeadBytes + head.size + header_.checksum_bytes();
    ++records_;
  }

  // These two enter what they write, and return its end.
  uint8_t* write_mark(uint8_t* out) {
    const auto payload = mark();
    written_marks_.insert(written_marks_.end(), payload.begin(), payload.end());
    std::copy(payload.begin(), payload.end(), out + kHeadBytes);
    return seal_next(out, {kMark, 0, kMarkBytes});
  }

  uint8_t* write_ending(uint8_t* out) {
    if (!written_marks_.empty()) {
      uint8_t* payload = out + kHeadBytes;
      put(payload, offset_);
      put_bytes(payload, written_marks_.data(), written_marks_.size());
      out = seal_next(out, {kIndex, 0, static_cast<uint32_t>(payload - out - kHeadBytes)});
    }
    uint8_t* payload = out + kHeadBytes;
    put_checksum(payload, header_, checksums_.value());
    return seal_next(out, {kEnd, distance_back(), static_cast<uint32_t>(header_.checksum_bytes())});
  }

  // The room that `write_ending` needs.
  size_t ending_bound() const {
    return record_bytes(kIndexLeadBytes + written_marks_.size()) + kHeadBytes + 2 * kXxh3Bytes;
  }

 private:
  std::array<uint8_t, kMarkBytes> mark() const {
    return Mark{position_, offset_, records_, static_cast<uint32_t>(checksums_.value())}.bytes();
  }

  // The end mark's count: the distance back to the index or header, or 0 if that overflows 32 bits.
  uint32_t distance_back() const {
    const uint64_t distance = offset_ - index_offset_;
    return header_.has_marks() && distance <= UINT32_MAX ? static_cast<uint32_t>(distance) : 0;
  }

  uint8_t* seal_next(uint8_t* record, const Head& head) {
    uint8_t* const end = seal<Hash>(record, header_, records_, head);
    enter(head, end - header_.checksum_bytes());
    return end;
  }

  Header header_;
  uint64_t position_ = 0, offset_ = kHeaderBytes, records_ = 0;
  uint64_t index_offset_ = 0;  // the header's, until an index comes
  Hash checksums_;
  std::optional<uint32_t> marks_crc_ = 0;
  std::vector<uint8_t> written_marks_;
};

}  // namespace prefixcode::framing

// The fast path: compresses a whole stream of bytes, or decompresses one of bytes or of an array,
// in one call. For a small stream, Python's overhead would exceed the coding time, and for a large
// one the GIL would keep threads waiting. On anything unusual this gives up, and Python's general
// reader takes over and explains any damage.
#pragma once

#include <algorithm>
#include <condition_variable>
#include <cstring>
#include <mutex>
#include <optional>
#include <vector>

#include "block.hpp"
#include "framing.hpp"
#include "threads.hpp"

namespace prefixcode {
namespace framing {

constexpr size_t blocks_in(size_t size) { return (size + kBlockSymbols - 1) / kBlockSymbols; }

// Compresses the blocks of one stream, in any number of threads that each call `work`.
//
// Threads take blocks in order. A block's offset in the output is known once all earlier blocks are
// compressed, and it is then that block's *turn*. If it has the turn from the start, as it always
// has with one thread, it is compressed in place. Otherwise it is compressed into scratch memory,
// waits for its turn, reserves its room, passes the turn on, and only then is copied.
//
//   thread A   | compress 0 in place | compress 2 aside      | ...
//   thread B   | compress 1 aside | wait | copy 1 | compress 3 aside ...
//
// Invariant: the block that starts at `placed_` has the turn, and only its thread touches `out_`
// and `ledger_`. The output does not depend on the number of threads.
class BytePacker {
 public:
  BytePacker(const uint8_t* bytes, size_t size, const Chooser& choose, Contents contents,
             uint8_t* out)
      : bytes_(bytes), size_(size), choose_(choose), contents_(contents), out_(out) {
    kHeader.write(out_);
  }

  void work() {
    try {
      while (const auto job = next_job()) {
        if (job->has_turn) {
          pack_in_place(*job);
        } else {
          pack_aside(*job);
        }
      }
    } catch (...) {  // wake the threads that wait for this block
      const std::lock_guard lock(mutex_);
      has_failed_ = true;
      turn_passed_.notify_all();
      throw;
    }
  }

  // Writes the index and the end mark. Returns the end of the output.
  uint8_t* finish() { return ledger_.write_ending(out_); }

 private:
  static constexpr Header kHeader{kVersion, kKindOfBytes, 1};

  struct Job {
    size_t start, count;  // in the input
    uint64_t number;      // of the record
    bool has_mark, has_turn;
  };

  std::optional<Job> next_job() {
    const std::lock_guard lock(mutex_);
    if (has_failed_ || taken_ == size_) return std::nullopt;
    const size_t start = taken_, count = std::min(kBlockSymbols, size_ - start);
    const bool has_mark = spacing_.marks_next(count);
    taken_ += count;
    records_ += has_mark;
    return Job{start, count, records_++, has_mark, placed_ == start};
  }

  void pack_in_place(const Job& job) {
    if (job.has_mark) out_ = ledger_.write_mark(out_);
    pass_turn(out_, encode(job, out_));
  }

  void pack_aside(const Job& job) {
    uint8_t* const record = thread_scratch<kOutputScratch>(record_bytes(block_bound(job.count)));
    const size_t size = encode(job, record);
    {
      std::unique_lock lock(mutex_);
      turn_passed_.wait(lock, [&] { return has_failed_ || placed_ == job.start; });
      if (has_failed_) return;
    }
    if (job.has_mark) out_ = ledger_.write_mark(out_);
    uint8_t* const place = out_;
    pass_turn(record, size);
    std::memcpy(place, record, size);
  }

  // Returns the size of the record.
  size_t encode(const Job& job, uint8_t* record) const {
    uint8_t* const payload = record + kHeadBytes;
    const uint8_t* const end =
        BlockWriter(choose_, payload).write(bytes_ + job.start, job.count, 1, contents_);
    const Head head{kData, static_cast<uint32_t>(job.count), static_cast<uint32_t>(end - payload)};
    return seal<Crc>(record, kHeader, job.number, head) - record;
  }

  void pass_turn(const uint8_t* record, size_t size) {
    const Head head = Head::read(record);
    ledger_.enter(head, record + size - kCrcBytes);
    out_ += size;
    const std::lock_guard lock(mutex_);
    placed_ += head.count;
    turn_passed_.notify_all();
  }

  const uint8_t* const bytes_;
  const size_t size_;
  const Chooser& choose_;
  const Contents contents_;

  // These belong to the thread that has the turn.
  uint8_t* out_;
  Ledger<Crc> ledger_{kHeader};

  std::mutex mutex_;  // guards the members below
  std::condition_variable turn_passed_;
  MarkSpacing spacing_{kHeader};
  size_t taken_ = 0, placed_ = 0;  // bytes of input whose block has a thread, and an offset
  uint64_t records_ = 0;
  bool has_failed_ = false;
};

// Iterates over the data blocks of one stream of bytes or of an array, and checks the framing on
// the way. The caller checks each payload with `is_intact`, which threads can do in parallel.
class ByteBlocks {
 public:
  struct Block {
    Cursor payload;  // its checksum follows at `payload.end`
    uint64_t key, position;
    size_t count;
  };

  // The header, if the fast path handles this version and kind of stream.
  static std::optional<Header> header_of(Cursor cursor) {
    const auto header = cursor.left() < kHeaderBytes ? std::nullopt : Header::read(cursor.next);
    if (!header || header->version < kFirstWithCrc || header->version > kVersion)
      return std::nullopt;
    const size_t width = header->width;
    const bool is_array = header->kind == kKindOfArray && is_valid_width(width);
    return is_array || (header->kind == kKindOfBytes && width == 1) ? header : std::nullopt;
  }

  // `header` must come from `header_of(cursor)`, which checks that the cursor holds one.
  ByteBlocks(const Header& header, Cursor cursor)
      : header_(header), rest_{cursor.next + kHeaderBytes, cursor.end}, ledger_(header) {}

  // The next data block. Empty at the end mark, at damage, and at a record that only Python
  // handles; `total` tells these apart. A record is read only after checking that all of it is in
  // `rest_`.
  std::optional<Block> next() {
    while (!is_ended_ && rest_.left() >= record_bytes(0)) {
      const Head head = Head::read(rest_.next);
      const auto key = checked_key<Crc>(rest_.next, header_, ledger_.records());
      if (!key || !head.is_in_range(header_) || record_bytes(head.size) > rest_.left()) break;
      const uint8_t* const payload = rest_.next + kHeadBytes;
      const Block block{{payload, payload + head.size}, *key, ledger_.position(), head.count};
      if (head.tag == kDescription && header_.kind == kKindOfArray && ledger_.records() == 0) {
        description_ = block;
      } else if (head.tag != kData && !is_valid_framing(head, block)) {
        break;
      }
      ledger_.enter(head, block.payload.end);
      rest_.take(record_bytes(head.size));
      is_ended_ = head.tag == kEnd;
      if (head.tag == kData) return block;
    }
    return std::nullopt;
  }

  bool is_intact(const Block& block) const {
    return hash_of<Crc>(header_, block.payload.next, block.payload.left(), block.key) ==
           checksum_at(block.payload.end, header_);
  }

  const std::optional<Block>& description() const { return description_; }

  // The decompressed size in bytes, if the end mark has been reached and nothing follows it.
  std::optional<uint64_t> total() const {
    return is_ended_ && rest_.left() == 0 ? std::optional(ledger_.position() * header_.width)
                                          : std::nullopt;
  }

 private:
  // Whether this is a mark, an index or an end mark that is intact and agrees with the ledger.
  bool is_valid_framing(const Head& head, const Block& block) const {
    const bool is_for_seeking = header_.has_marks() && (head.tag == kMark || head.tag == kIndex);
    return (is_for_seeking || head.tag == kEnd) && is_intact(block) &&
           ledger_.agrees_with(head, block.payload.next);
  }

  const Header header_;
  Cursor rest_;
  Ledger<Crc> ledger_;
  std::optional<Block> description_;
  bool is_ended_ = false;
};

struct ByteStream {
  // The output size that `write` needs. Each block may also have a mark, and an entry in the index.
  static size_t bound(size_t size) {
    constexpr size_t kAroundBlock = record_bytes(0) + record_bytes(kMarkBytes) + kMarkBytes;
    constexpr size_t kAroundStream =
        kHeaderBytes + record_bytes(kIndexLeadBytes) + record_bytes(kCrcBytes);
    return block_bound(size) + blocks_in(size) * kAroundBlock + kAroundStream;
  }

  // Returns the end of the output. With several threads, `choose` must not call Python.
  static uint8_t* write(const uint8_t* bytes, size_t size, const Chooser& choose, Contents contents,
                        uint8_t* out, size_t threads = 1) {
    BytePacker packer(bytes, size, choose, contents, out);
    in_threads(std::min(threads, blocks_in(size)), [&] { packer.work(); });
    return packer.finish();
  }

  // The decompressed size in bytes, if this is exactly one stream of that kind with valid framing.
  static std::optional<uint64_t> measure(Cursor cursor, uint8_t kind = kKindOfBytes) {
    const auto header = ByteBlocks::header_of(cursor);
    if (!header || header->kind != kind) return std::nullopt;
    ByteBlocks blocks(*header, cursor);
    while (blocks.next()) continue;
    return blocks.total();
  }

  // The description of an array, if it is short and its record is intact. May throw Corrupt.
  static std::optional<std::vector<uint8_t>> description(Cursor cursor) {
    constexpr size_t kMaxBytes = 4096;
    const auto header = ByteBlocks::header_of(cursor);
    if (!header) return std::nullopt;
    ByteBlocks blocks(*header, cursor);
    blocks.next();
    const auto& block = blocks.description();
    if (!block || block->count > kMaxBytes || !blocks.is_intact(*block)) return std::nullopt;
    std::vector<uint8_t> text(block->count);
    read_block(block->payload, header->version, 1, text.data(), text.size());
    return text;
  }

  // Decompresses into the `size` bytes that `measure` gave. On damage it returns false or throws
  // Corrupt. Another thread may have changed the input since, so each block's range is checked
  // again.
  static bool read(Cursor cursor, uint8_t* out, size_t size, size_t threads = 1) {
    const auto header = ByteBlocks::header_of(cursor);
    if (!header) return false;
    ByteBlocks blocks(*header, cursor);
    std::mutex mutex;
    const auto next = [&] {
      const std::lock_guard lock(mutex);
      return blocks.next();
    };
    const size_t width = header->width;
    in_threads(std::min(threads, blocks_in(size)), [&] {
      while (const auto block = next()) {
        const uint64_t start = block->position * width, bytes = block->count * width;
        if (start + bytes > size) refuse("the data changed while it was read");
        if (!blocks.is_intact(*block)) refuse("a record fails its checksum");
        read_block(block->payload, header->version, width, out + start, bytes);
      }
    });
    return blocks.total() == size;
  }
};

}  // namespace framing

using framing::ByteStream;

}  // namespace prefixcode

// A whole stream of bytes in one go. For a small one, framing it in Python would cost more than
// coding it. container/records.py has the general case, and the messages for damage.
#pragma once

#include <algorithm>
#include <cstring>
#include <optional>

#include "block.hpp"

namespace prefixcode {

class ByteStream {
 public:
  static constexpr size_t kBlock = size_t{1} << 21;

  static size_t bound(size_t size) { return block_bound(size) + (size / kBlock + 2) * 64; }

  // Returns the end.
  static uint8_t* write(const uint8_t* bytes, size_t size, const Chooser& choose, Contents contents,
                        uint8_t* out) {
    ByteStream stream;
    put_bytes(out, kHeader, sizeof kHeader);
    for (size_t start = 0; start < size; start += kBlock) {
      const size_t count = std::min(kBlock, size - start);
      out = stream.seal(out, 'B', count,
                        BlockWriter(choose, out + kHead).write(bytes + start, count, 1, contents));
    }
    store(out + kHead, stream.ledger_);
    return stream.seal(out, 'E', 0, out + kHead + 4);
  }

  // The size of the contents, if this is one stream of bytes with sound heads.
  static std::optional<size_t> measure(Cursor cursor) {
    size_t total = 0;
    const bool is_whole = ByteStream().walk(
        cursor, [&](Cursor, uint32_t, size_t count) { return total += count, true; });
    return is_whole ? std::optional(total) : std::nullopt;
  }

  // False or Corrupt after any fault.
  static bool read(Cursor cursor, uint8_t* out, size_t size) {
    return ByteStream().walk(cursor, [&](Cursor payload, uint32_t key, size_t count) {
      if (count > size ||
          kernels().crc(payload.next, payload.left(), key) != load<uint32_t>(payload.end))
        return false;
      if (count > 0) read_block(payload, 3, 1, out, count);
      return out += count, size -= count, true;
    }) && size == 0;
  }

 private:
  static constexpr uint8_t kHeader[7] = {0x89, 'P', 'F', 'X', 3, 0, 1};
  static constexpr size_t kHead = 13;

  uint32_t next_key(const uint8_t* head) {
    uint8_t text[sizeof kHeader + 8 + 9];
    std::memcpy(text, kHeader, sizeof kHeader);
    store(text + sizeof kHeader, records_++);
    std::memcpy(text + sizeof kHeader + 8, head, 9);
    return kernels().crc(text, sizeof text, 0);
  }

  uint8_t* seal(uint8_t* head, uint8_t tag, size_t count, uint8_t* end) {
    head[0] = tag;
    store(head + 1, static_cast<uint32_t>(count));
    store(head + 5, static_cast<uint32_t>(end - head - kHead));
    const uint32_t key = next_key(head);
    store(head + 9, key);
    store(end, kernels().crc(head + kHead, end - head - kHead, key));
    ledger_ = kernels().crc(end, 4, ledger_);
    return end + 4;
  }

  template <class Visit>
  bool walk(Cursor cursor, const Visit& visit) {
    if (cursor.left() < sizeof kHeader ||
        std::memcmp(cursor.take(sizeof kHeader), kHeader, sizeof kHeader) != 0)
      return false;
    while (cursor.left() >= kHead) {
      const uint8_t* const head = cursor.take(kHead);
      const size_t count = load<uint32_t>(head + 1), size = load<uint32_t>(head + 5);
      const uint32_t key = next_key(head);
      if (key != load<uint32_t>(head + 9) || size + 4 > cursor.left() || size > 1 << 26)
        return false;
      const uint8_t* const payload = cursor.take(size + 4);
      const bool is_end =
          head[0] == 'E' && count == 0 && size == 4 && load<uint32_t>(payload) == ledger_;
      if (!is_end && (head[0] != 'B' || count == 0 || count > 1 << 22)) return false;
      if (!visit(Cursor{payload, payload + size}, key, count)) return false;
      if (is_end) return cursor.left() == 0;
      ledger_ = kernels().crc(payload + size, 4, ledger_);
    }
    return false;
  }

  uint64_t records_ = 0;
  uint32_t ledger_ = 0;  // of the checksums so far
};

}  // namespace prefixcode

// Reading and writing the bytes, varints and bit fields of a block. Readers check every size before
// they use it, and throw Corrupt.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "../compiler.hpp"
#include "kernels.hpp"

namespace prefixcode {

struct Corrupt : std::runtime_error {
  using std::runtime_error::runtime_error;
};

[[noreturn]] PREFIXCODE_COLD inline void refuse(const char* reason) { throw Corrupt(reason); }

// The unread part of a block. In its methods, `what` names the field in an error message.
struct Cursor {
  const uint8_t *next, *end;

  size_t left() const { return end - next; }

  const uint8_t* take(size_t size) {
    if (size > left()) refuse("a segment runs past the end of its block");
    return std::exchange(next, next + size);
  }

  size_t byte(const char* what, size_t min, size_t max) { return within(*take(1), what, min, max); }

  // A varint (LEB128) of at most four bytes.
  PREFIXCODE_NO_INLINE size_t number(const char* what, size_t min, size_t max) {
    for (size_t value = 0, i = 0; i < 4 && next < end; ++i) {
      value |= size_t{*next & 0x7Fu} << 7 * i;
      if (*next++ < 0x80) return within(value, what, min, max);
    }
    refuse_cut_off(what);
  }

  void finish() const {
    if (next != end) refuse("bytes are left over after the last segment");
  }

 private:
  static size_t within(size_t value, const char* what, size_t min, size_t max) {
    if (value < min || value > max) refuse_outside(value, what, min, max);
    return value;
  }

  [[noreturn]] PREFIXCODE_COLD static void refuse_cut_off(const char* what) {
    throw Corrupt(std::string(what) + " is cut off or takes more than four bytes");
  }

  [[noreturn]] PREFIXCODE_COLD static void refuse_outside(size_t value, const char* what,
                                                          size_t min, size_t max) {
    using std::to_string;
    throw Corrupt(std::string(what) + " is " + to_string(value) + ", outside " + to_string(min) +
                  " to " + to_string(max));
  }
};

// Reads fields of up to 56 bits, least significant bit first. Reading past the end is safe: it
// gives zeros, and `finish` then throws.
class BitReader {
 public:
  explicit BitReader(const Cursor& cursor) : bytes_(cursor.next), size_(cursor.left()) {}

  uint64_t peek() const {
    const size_t at = position_ / 8;
    uint64_t word = 0;
    if (at + 8 <= size_) {
      word = load<uint64_t>(bytes_ + at);
    } else {
      for (size_t i = size_; i > at;) word = word << 8 | bytes_[--i];
    }
    return word >> position_ % 8;
  }

  uint64_t take(unsigned bits) {
    const uint64_t field = peek() & ((uint64_t{1} << bits) - 1);
    position_ += bits;
    return field;
  }

  // For a reader that takes many fields from one load.
  const uint8_t* bytes() const { return bytes_; }
  size_t size() const { return size_; }
  size_t position() const { return position_; }
  void skip(size_t bits) { position_ += bits; }

  // Checks the padding, and moves the cursor past the bytes that were read.
  void finish(Cursor& cursor) {
    if (take((0 - position_) % 8) != 0) refuse("the padding bits of a byte are not zero");
    cursor.take(position_ / 8);
  }

 private:
  const uint8_t* bytes_;
  size_t size_, position_ = 0;
};

// The writers check no bounds. The caller provides the room, plus 8 bytes for BitWriter's stores.
inline void put_bytes(uint8_t*& out, const uint8_t* bytes, size_t size) {
  out = std::copy_n(bytes, size, out);
}

inline void put_number(uint8_t*& out, size_t value) {
  for (; value >= 0x80; value >>= 7) *out++ = static_cast<uint8_t>(value | 0x80);
  *out++ = static_cast<uint8_t>(value);
}

class BitWriter {
 public:
  explicit BitWriter(uint8_t* out) : next_(out) {}

  // Appends a field of up to 56 bits, with no branch. It always stores 8 bytes, but advances only
  // past the complete ones, so fewer than 8 bits stay pending.
  void put(uint64_t field, unsigned bits) {
    pending_ |= field << used_;
    used_ += bits;
    store(next_, pending_);
    next_ += used_ / 8;
    pending_ >>= used_ & 56;
    used_ %= 8;
  }

  uint8_t* finish() const { return next_ + (used_ > 0); }

 private:
  uint8_t* next_;
  uint64_t pending_ = 0;
  unsigned used_ = 0;
};

inline unsigned bit_length(uint64_t value) { return value == 0 ? 0 : highest_bit(value) + 1; }

}  // namespace prefixcode

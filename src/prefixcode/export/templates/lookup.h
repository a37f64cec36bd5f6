/* Encoding and decoding whole buffers, with look-up tables. The functions allocate nothing, keep
   no state, and stay within the buffers that they are given, which need no padding and must not
   overlap. */
#include <stddef.h>
#include <string.h>

#define NAME_OK 0
#define NAME_NO_CODEWORD (-1) /* the bits match no codeword, or a symbol to encode has none */
#define NAME_TRUNCATED (-2)   /* the bits end inside a codeword, or before the last symbol */
#define NAME_OUT_FULL (-4)    /* the result is larger than `capacity` */

/* An upper bound on the encoded size, in bytes, of n symbols. */
#define NAME_PACKED_BOUND(n) (((uint64_t)(n) * NAME_MAX_LENGTH + 7) / 8)
#define NAME_TABLE_BYTES $table_bytes /* the size of all the buffer decoder's tables */

#define NAME_IS_LSB $is_lsb /* 1 if bytes are filled least significant bit first */
#define NAME_LOOKUP_BITS ${lookup_bits}u
#define NAME_PER_ENTRY ${per_entry}u /* the maximum number of symbols per look-up */
#define NAME_USUAL_LENGTH ${usual_length}u /* the length of nearly all entries, or 0 if they vary */
#define NAME_LEVELS $levels /* the maximum number of look-ups per codeword */

/* The index of a symbol, as in name_lengths. */
typedef $symbol_type name_symbol;

/* The next NAME_LOOKUP_BITS bits index the first-level table. An entry consumes `length` of
   those bits, and its `count` says what they are:

     above 0   that many codewords, whose symbols the entry holds
     0         invalid: no codeword starts with them
     below 0   a prefix of longer codewords. In place of a symbol the entry holds the number of a
               subtable, which the next -count bits index.

   For example, with a = 0, b = 10, c = 110, d = 111 and a 2-bit table: 00 is "a a", 01 is "a"
   with length 1, 10 is "b", and 11 leads to a 1-bit subtable that holds "c" and "d". */
$tables
/* The bit buffer. To choose its size, define NAME_WINDOW_BITS as 32 or 64 before this point. */
#ifndef NAME_WINDOW_BITS
#define NAME_WINDOW_BITS (SIZE_MAX > 0xFFFFFFFFul ? 64u : 32u)
#endif
#if NAME_WINDOW_BITS == 64
typedef uint64_t name_window;
#else
typedef uint32_t name_window;
#endif

/* These hide the bit order. FIRST peeks at the first n bits of a window, REST drops them, LATER
   shifts the contents n bits towards the end, and BYTE makes a window that starts with a byte. */
#if NAME_IS_LSB
#define NAME_FIRST(window, n) ((size_t)((window) & (((name_window)1 << (n)) - 1)))
#define NAME_REST(window, n) ((window) >> (n))
#define NAME_LATER(window, n) ((window) << (n))
#define NAME_BYTE(byte) ((name_window)(byte))
#else
#define NAME_FIRST(window, n) ((size_t)((window) >> (NAME_WINDOW_BITS - (n))))
#define NAME_REST(window, n) ((window) << (n))
#define NAME_LATER(window, n) ((window) >> (n))
#define NAME_BYTE(byte) ((name_window)(byte) << (NAME_WINDOW_BITS - 8))
#endif

/* A bit reader. The window starts with `held` bits that are not yet decoded. The bits after them
   are zeros or a copy of the input from `next` on, so a refill can safely OR those bytes in
   again. */
typedef struct {
    const uint8_t *next;
    size_t bytes_left;  /* from `next` on */
    unsigned padding;   /* the number of unused bits in the last byte */
    name_window window;
    unsigned held;      /* always below NAME_WINDOW_BITS */
    int in_flash;       /* whether the bytes are read with NAME_READ */
} name_reader;

#define NAME_INPUT(at, in_flash) NAME_BYTE((in_flash) ? NAME_READ(at) : *(at))

/* Loads a whole window. Compilers turn this into one load. */
static inline name_window name_load(const uint8_t *at, int in_flash) {
#define NAME_AT(i) NAME_LATER(NAME_INPUT(at + (i), in_flash), 8 * (i))
#if NAME_WINDOW_BITS == 64
    return NAME_AT(0) | NAME_AT(1) | NAME_AT(2) | NAME_AT(3) |
           NAME_AT(4) | NAME_AT(5) | NAME_AT(6) | NAME_AT(7);
#else
    return NAME_AT(0) | NAME_AT(1) | NAME_AT(2) | NAME_AT(3);
#endif
#undef NAME_AT
}

/* Refills the window to at least NAME_WINDOW_BITS - 8 bits, or with all the input that is left.
   Returns how many bits of data it holds. */
static inline unsigned name_refill(name_reader *in) {
    if (in->bytes_left > sizeof(name_window)) {
        const unsigned bytes = (NAME_WINDOW_BITS - 1 - in->held) / 8;
        in->window |= NAME_LATER(name_load(in->next, in->in_flash), in->held);
        in->next += bytes;
        in->bytes_left -= bytes;
        return in->held |= NAME_WINDOW_BITS - 8;
    }
    for (; in->bytes_left && in->held < NAME_WINDOW_BITS - 8; in->bytes_left--) {
        in->window |= NAME_LATER(NAME_INPUT(in->next, in->in_flash), in->held);
        in->next++;
        in->held += 8;
    }
    return in->bytes_left ? in->held : in->held - in->padding;
}

static inline void name_skip(name_reader *in, unsigned bits) {
    in->window = NAME_REST(in->window, bits);
    in->held -= bits;
}

/* The slow path: decodes one codeword with every check. An entry depends only on its first
   `length` bits, so if the data has that many, it does not matter what follows them. */
static inline int name_read_one(name_reader *in, name_symbol *symbol) {
    unsigned ready = name_refill(in);
    size_t entry = NAME_FIRST(in->window, NAME_LOOKUP_BITS);
    int count = name_lookup_count[entry];
    size_t value = name_lookup_symbols[entry * NAME_PER_ENTRY];
    unsigned length = count > 0 ? name_lengths[value] : name_lookup_length[entry];
#if NAME_LEVELS > 1
    while (count < 0 && length <= ready) {
        name_skip(in, length);
        ready = name_refill(in);
        entry = name_deeper_start[value] + NAME_FIRST(in->window, (unsigned)-count);
        count = name_deeper_count[entry];
        value = name_deeper_symbol[entry];
        length = name_deeper_length[entry];
    }
#endif
    if (length > ready) return NAME_TRUNCATED;
    if (count == 0) return NAME_NO_CODEWORD;
    name_skip(in, length);
    *symbol = (name_symbol)value;
    return NAME_OK;
}

/* The number of look-ups per refill. */
#define NAME_ROUND ((NAME_WINDOW_BITS - 8) / NAME_LOOKUP_BITS)

/* Decodes until the input ends or `out` is full. Sets *count and *bits_left to how far it got. */
static int name_read_many(const void *packed, int in_flash, size_t size, unsigned padding,
                          name_symbol *out, size_t capacity, size_t *count, uint64_t *bits_left) {
    name_reader in = {(const uint8_t *)packed, size, padding, 0, 0, in_flash};
    const size_t round_room = NAME_ROUND * NAME_PER_ENTRY;
    const size_t rounds_end = capacity < round_room ? 0 : capacity - round_room + 1;
    size_t done = 0;
    int status = NAME_OK;
    for (;;) {
        /* The fast loop needs no bounds checks: the refill leaves the last byte unread, and
           `out` has room for a round of whole entries. The next entry overwrites any unused
           symbols. */
        while (in.bytes_left > sizeof(name_window) && done < rounds_end) {
            unsigned i;
            name_refill(&in);
#if defined(__GNUC__) && __GNUC__ >= 8 && !defined(__OPTIMIZE_SIZE__)
#pragma GCC unroll 8
#endif
            for (i = 0; i < NAME_ROUND; i++) {
                const size_t entry = NAME_FIRST(in.window, NAME_LOOKUP_BITS);
                const int found = name_lookup_count[entry];
                if (found <= 0) goto one_codeword;
#if NAME_USUAL_LENGTH
                /* The CPU predicts this test, so the next look-up need not wait for this one. */
                if (name_lookup_length[entry] != NAME_USUAL_LENGTH) goto one_codeword;
                name_skip(&in, NAME_USUAL_LENGTH);
#else
                name_skip(&in, name_lookup_length[entry]);
#endif
                memcpy(out + done, name_lookup_symbols + entry * NAME_PER_ENTRY,
                       NAME_PER_ENTRY * sizeof *out);
                done += (size_t)found;
            }
        }
        if (done >= capacity || (in.bytes_left == 0 && in.held == padding)) break;
    one_codeword:
        status = name_read_one(&in, out + done);
        if (status != NAME_OK) break;
        done++;
    }
    *count = done;
    *bits_left = 8 * (uint64_t)in.bytes_left + in.held - padding;
    return status;
}

static int name_read_bits(const void *packed, int in_flash, uint64_t bit_length, name_symbol *out,
                          size_t capacity, size_t *count) {
    const size_t size = (size_t)((bit_length + 7) / 8);
    const unsigned padding = (unsigned)((8 - bit_length % 8) % 8);
    uint64_t left;
    const int status = name_read_many(packed, in_flash, size, padding, out, capacity, count, &left);
    return status == NAME_OK && left ? NAME_OUT_FULL : status;
}

static int name_read_symbols(const void *packed, int in_flash, size_t size, name_symbol *out,
                             size_t count, uint64_t *bit_length) {
    size_t done;
    uint64_t bits_left;
    int status = name_read_many(packed, in_flash, size, 0, out, count, &done, &bits_left);
    if (status == NAME_OK && done < count) status = NAME_TRUNCATED;
    *bit_length = status == NAME_OK ? 8 * (uint64_t)size - bits_left : 0;
    return status;
}

/* Decodes the first bit_length bits of (bit_length + 7) / 8 bytes into at most `capacity`
   symbols. *count is the number decoded, even after an error. The rest of `out` may be
   overwritten. On AVR the input must be in RAM. */
NAME_STATIC int name_decode_bits(const void *packed, uint64_t bit_length, name_symbol *out,
                                 size_t capacity, size_t *count) {
    return name_read_bits(packed, 0, bit_length, out, capacity, count);
}

/* The same for bits in NAME_FLASH, which on AVR is PROGMEM. They are read with NAME_READ. */
NAME_STATIC int name_decode_bits_flash(const void *packed, uint64_t bit_length, name_symbol *out,
                                       size_t capacity, size_t *count) {
    return name_read_bits(packed, 1, bit_length, out, capacity, count);
}

/* Decodes exactly `count` symbols from the start of `size` bytes, and ignores what follows.
   *bit_length is the number of bits consumed, or 0 after an error. On AVR the input must be in
   RAM. */
NAME_STATIC int name_decode_symbols(const void *packed, size_t size, name_symbol *out, size_t count,
                                    uint64_t *bit_length) {
    return name_read_symbols(packed, 0, size, out, count, bit_length);
}

/* The same for bytes in NAME_FLASH. */
NAME_STATIC int name_decode_symbols_flash(const void *packed, size_t size, name_symbol *out,
                                          size_t count, uint64_t *bit_length) {
    return name_read_symbols(packed, 1, size, out, count, bit_length);
}

#ifndef NAME_NO_ENCODER
#define NAME_HALF (NAME_WINDOW_BITS / 2)

/* Writes the first bytes of a window. */
static inline void name_store(uint8_t *at, name_window window, unsigned bytes) {
    for (; bytes; bytes--, window = NAME_REST(window, 8)) *at++ = (uint8_t)NAME_FIRST(window, 8);
}

/* Encodes `count` symbols into at most `capacity` bytes. The result has *bit_length bits, padded
   with zeros to (*bit_length + 7) / 8 bytes. *bit_length is 0 after an error. */
NAME_STATIC int name_encode_symbols(const name_symbol *symbols, size_t count, void *out,
                                    size_t capacity, uint64_t *bit_length) {
    name_window window = 0;
    unsigned held = 0; /* below NAME_HALF between pieces, so that a piece of that many bits fits */
    size_t i, size = 0;
    *bit_length = 0;
    for (i = 0; i < count; i++) {
        const unsigned long index = symbols[i];
        const unsigned length = index < NAME_SYMBOLS ? name_lengths[index] : 0;
        unsigned start = 0;
        if (length == 0) return NAME_NO_CODEWORD;
        do {
            const unsigned rest = length - start;
            const unsigned bits = NAME_MAX_LENGTH > NAME_HALF && rest > NAME_HALF ? NAME_HALF : rest;
#if NAME_IS_LSB
            const name_window piece = (name_window)(name_codewords[index] >> start) &
                                      (((name_window)1 << bits) - 1);
#else
            const name_window piece = (name_window)(name_codewords[index] >> (rest - bits))
                                      << (NAME_WINDOW_BITS - bits);
#endif
            window |= NAME_LATER(piece, held);
            held += bits;
            start += bits;
            if (held >= NAME_HALF) {
                if (capacity - size < NAME_HALF / 8) return NAME_OUT_FULL;
                name_store((uint8_t *)out + size, window, NAME_HALF / 8);
                size += NAME_HALF / 8;
                window = NAME_REST(window, NAME_HALF);
                held -= NAME_HALF;
            }
        } while (start < length);
    }
    if (capacity - size < (held + 7) / 8) return NAME_OUT_FULL;
    if (held) name_store((uint8_t *)out + size, window, (held + 7) / 8);
    *bit_length = 8 * (uint64_t)size + held;
    return NAME_OK;
}
#endif

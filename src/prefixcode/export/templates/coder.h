/* An encoder and decoder for short messages, written by prefixcode. C99 and C++.

   Call name_encode and name_decode, or name_decode_flash for a packet in AVR flash. They
   allocate nothing, keep no state, and stay within the buffers that they are given, which must
   not overlap. Messages have no checksum: damaged bytes may decode to a different message.

   Options, to define before including this file:
     NAME_NO_ENCODER    leaves out the encoder and its tables, which take 256 bytes plus
                        NAME_WIDTH bits per phrase
     NAME_API           replaces `static` in front of the public functions; define it as empty in
                        one source file, and other files can link to that copy
     NAME_READ(address) reads one byte of a table
     NAME_FLASH         with NAME_READ: the attribute that says where the tables are stored */
#ifndef NAME_H
#define NAME_H

#include <stddef.h>
#include <stdint.h>

$flash

#if !defined(NAME_API) && defined(__GNUC__)
#define NAME_API static __attribute__((unused))
#elif !defined(NAME_API)
#define NAME_API static
#endif

/* Return values. */
#define NAME_OK 0
#define NAME_NO_WORD (-1)      /* the next bits match no valid codeword */
#define NAME_LONG_PADDING (-2) /* 8 bits or more are left, but no complete codeword */
#define NAME_BAD_PADDING (-3)  /* the last bits are neither a codeword nor the padding */
#define NAME_OUT_FULL (-4)     /* the result is larger than `capacity` */
#define NAME_WORK_FULL (-5)    /* the message is longer than `work_count` */

/* An upper bound on the encoded size, in bytes, of a message of n bytes. */
#define NAME_PACKED_BOUND(n) (((n) * ${byte_bits}ul + 7) / 8)
#define NAME_TABLE_BYTES $table_bytes /* the size of the decoder's tables */
#define NAME_FINGERPRINT ${fingerprint}ul /* must be the same for sender and receiver */

/* A codeword stands for a single byte or for a phrase of several. Both are named by a reference:
   one below 256 is that byte, and 256 + i is pair i, the concatenation of two references. */
#define NAME_PHRASES ${phrases}u /* the number of pairs that have a codeword */
#define NAME_WIDTH ${width}u /* bits per reference */
#define NAME_DEPTH $depth /* the stack depth needed to expand any pair */
#define NAME_RING ${ring}u /* a power of two, at least the size of the longest phrase */
#define NAME_PADDING ${padding}u /* the last byte is padded with the top bits of this */

$decoder_tables
#if NAME_PHRASES
$reference

/* The first (side 0) or second (side 1) reference of a pair. */
static uint16_t name_half(uint16_t pair, unsigned side) {
    return name_reference(name_pairs, NAME_WIDTH, 2 * (size_t)(pair - 256u) + side);
}
#endif

/* The number of codewords in an entry of name_runs. */
static uint16_t name_run_count(const uint8_t *run) {
    return (uint16_t)((unsigned)NAME_READ(run + 2) << 8 | NAME_READ(run + 1));
}

/* Decodes the codeword in the top bits of `window` into *reference. Returns its length, or 0 if
   no valid codeword matches. Each run that does not match is subtracted from the window, so the
   next run starts at 0. A trained coder has a few dozen runs. Codewords in no particular order
   take one each, and decode that much more slowly. */
static unsigned name_find_word(uint32_t window, uint16_t *reference) {
    uint16_t singles = 0, pairs = 256;
    const uint8_t *run;
    for (run = name_runs; run != name_runs + sizeof name_runs; run += 3) {
        const unsigned head = NAME_READ(run), kind = head / 32, shift = 31 - head % 32;
        const uint16_t count = name_run_count(run);
        const uint32_t place = window >> shift;
        if (place < count) {
            if (kind == 0) *reference = NAME_READ(name_singles + singles + (size_t)place);
            if (kind == 1) *reference = (uint16_t)(pairs + place);
            return kind == 2 ? 0 : 32 - shift;
        }
        window -= (uint32_t)count << shift;
        if (kind == 0) singles = (uint16_t)(singles + count);
        if (kind == 1) pairs = (uint16_t)(pairs + count);
    }
    return 0;
}

/* Appends the bytes of a reference to out[0 ... *used). */
static int name_expand(uint16_t reference, uint8_t *out, size_t capacity, size_t *used) {
#if NAME_PHRASES
    uint16_t pending[NAME_DEPTH]; /* a stack of the pairs whose second half is still to expand */
    unsigned depth = 0;
    for (;; reference = name_half(pending[--depth], 1)) {
        for (; reference >= 256; reference = name_half(reference, 0)) pending[depth++] = reference;
        if (depth == 0) break;
        if (*used == capacity) return NAME_OUT_FULL;
        out[(*used)++] = (uint8_t)reference;
    }
#endif
    if (*used == capacity) return NAME_OUT_FULL;
    out[(*used)++] = (uint8_t)reference;
    return NAME_OK;
}

static unsigned name_packet_byte(const uint8_t *at, int in_flash) {
    if (in_flash) return NAME_READ(at);
    return *at;
}

static int name_decode_from(const void *packed, size_t size, void *out, size_t capacity,
                            size_t *out_size, uint8_t in_flash) {
    const uint8_t *next = (const uint8_t *)packed;
    size_t used = 0;
    unsigned bit = 0; /* the position in *next; `size` counts the bytes from `next` on */
    *out_size = 0;
    while (size > 0) {
        const unsigned left = (size < 5 ? 8 * (unsigned)size : 40) - bit; /* exact up to 32 */
        uint32_t window = 0;
        uint16_t reference = 0;
        unsigned i, length;
        for (i = 0; i < 4; i++)
            window = window << 8 | (i < size ? name_packet_byte(next + i, in_flash) : 0u);
        window = window << bit | (size > 4 ? name_packet_byte(next + 4, in_flash) : 0u) >> (8 - bit);
        length = name_find_word(window, &reference);
        if (length == 0 || length > left) {
            if (left >= 8) return left >= 32 ? NAME_NO_WORD : NAME_LONG_PADDING;
            if ((window >> 24 ^ NAME_PADDING) >> (8 - left)) return NAME_BAD_PADDING;
            break;
        }
        if (name_expand(reference, (uint8_t *)out, capacity, &used)) return NAME_OUT_FULL;
        bit += length;
        next += bit / 8;
        size -= bit / 8;
        bit %= 8;
    }
    *out_size = used;
    return NAME_OK;
}

/* Decodes a packet into `out`, with no terminating NUL. *out_size is the message's size, or 0
   after an error. On AVR the packet must be in RAM. */
NAME_API int name_decode(const void *packed, size_t size, void *out, size_t capacity,
                         size_t *out_size) {
    return name_decode_from(packed, size, out, capacity, out_size, 0);
}

/* The same for a packet in NAME_FLASH, which on AVR is PROGMEM. It is read with NAME_READ. */
NAME_API int name_decode_flash(const void *packed, size_t size, void *out, size_t capacity,
                               size_t *out_size) {
    return name_decode_from(packed, size, out, capacity, out_size, 1);
}

#ifndef NAME_NO_ENCODER

$encoder_tables
/* Returns the length of a reference's codeword. Unless `word` is NULL, also adds the codeword,
   left-aligned, to *word. */
static unsigned name_word_of(uint16_t reference, uint32_t *word) {
    const unsigned kind = reference >= 256;
    unsigned rank = kind ? reference - 256u : NAME_READ(name_ranks + reference);
    const uint8_t *run;
    for (run = name_runs;; run += 3) {
        const unsigned head = NAME_READ(run), count = name_run_count(run);
        const int is_here = head / 32 == kind && rank < count;
        if (word) *word += (uint32_t)(is_here ? rank : count) << (31 - head % 32);
        if (is_here) return head % 32 + 1;
        if (head / 32 == kind) rank -= count;
    }
}

#if NAME_PHRASES
enum { NAME_SORTS_BEFORE, NAME_STARTS_TEXT, NAME_SORTS_AFTER };

/* Compares a phrase with the start of the text. *common is the length of their common prefix. */
static int name_compare(uint16_t reference, const uint8_t *text, size_t size, unsigned *common) {
    uint16_t pending[NAME_DEPTH];
    unsigned depth = 0;
    for (*common = 0; *common < size; reference = name_half(pending[--depth], 1)) {
        for (; reference >= 256; reference = name_half(reference, 0)) pending[depth++] = reference;
        if (reference < text[*common]) return NAME_SORTS_BEFORE;
        if (reference > text[*common]) break;
        ++*common;
        if (depth == 0) return NAME_STARTS_TEXT;
    }
    return NAME_SORTS_AFTER;
}

/* Returns the shortest phrase that is a prefix of the text and longer than *matched, or 0 if
   there is none, and sets *matched to its size. This is a binary search in name_sorted[*low ...
   *high), a range that narrows from call to call. */
static uint16_t name_next_match(const uint8_t *text, size_t size, unsigned *matched, size_t *low,
                                size_t *high) {
    while (*low < *high) {
        /* Look for the first phrase that has more than *matched bytes in common with the text. */
        size_t end = *high;
        uint16_t found = 0;
        unsigned longer = 0;
        while (*low < end) {
            const size_t middle = *low + (end - *low) / 2;
            const uint16_t reference = name_reference(name_sorted, NAME_WIDTH, middle);
            unsigned common;
            const int order = name_compare(reference, text, size, &common);
            if (order == NAME_SORTS_AFTER) {
                end = *high = middle;
            } else if (common > *matched) {
                end = middle;
                longer = common;
                found = order == NAME_STARTS_TEXT ? reference : (uint16_t)0;
            } else {
                *low = middle + 1;
            }
        }
        if (*low == *high) break;
        ++*low;
        *matched = longer;
        if (found) return found;
    }
    return 0;
}

/* Optimal parsing, by dynamic programming from the end of the text. first[i] becomes the first
   phrase of the shortest encoding of text[i ...]; ties go to the longest phrase.

   The costs, in bits, are kept modulo 2^16 in a ring buffer, so they are compared relative to
   `base`. Those that are compared differ by less than 2^14, which is 512 codewords of 32 bits. */
static void name_parse(const uint8_t *text, size_t size, uint16_t *first) {
    uint16_t costs[NAME_RING] = {0};
    size_t i = size;
    while (i-- > 0) {
        const uint16_t base = (uint16_t)(costs[(i + 1) % NAME_RING] - 0x4000u);
        uint16_t best = 0xFFFFu, reference = text[i];
        size_t low = 0, high = NAME_PHRASES;
        unsigned matched = 1;
        do {
            const unsigned rest = costs[(i + matched) % NAME_RING];
            const uint16_t cost = (uint16_t)(name_word_of(reference, NULL) + rest - base);
            if (cost <= best) {
                best = cost;
                first[i] = reference;
            }
            reference = name_next_match(text + i, size - i, &matched, &low, &high);
        } while (reference);
        costs[i % NAME_RING] = (uint16_t)(best + base);
    }
}
#endif

/* Encodes a message into `out`. *out_size is the packet's size, or 0 after an error. `work` is
   scratch space of `work_count` elements, and needs one for each byte of the message. */
NAME_API int name_encode(const void *message, size_t size, void *out, size_t capacity,
                         size_t *out_size, uint16_t *work, size_t work_count) {
    const uint8_t *const text = (const uint8_t *)message;
    uint8_t *const bytes = (uint8_t *)out;
    size_t i, used = 0;
    unsigned matched = 1, byte = 0, bits = 0; /* the low bits of `byte` are not yet written */
    *out_size = 0;
    if (work_count < size) return NAME_WORK_FULL;
#if NAME_PHRASES
    name_parse(text, size, work);
#else
    for (i = 0; i < size; i++) work[i] = text[i];
#endif
    for (i = 0; i < size; i += matched) {
        uint32_t word = 0;
        unsigned length;
        for (length = name_word_of(work[i], &word); length > 0; length--, word <<= 1) {
            if (used == capacity) return NAME_OUT_FULL;
            byte = byte << 1 | (unsigned)(word >> 31);
            bits = (bits + 1) % 8;
            if (bits == 0) bytes[used++] = (uint8_t)byte;
        }
#if NAME_PHRASES
        name_compare(work[i], text + i, size - i, &matched);
#endif
    }
    if (bits > 0) bytes[used++] = (uint8_t)(byte << (8 - bits) | NAME_PADDING >> bits);
    *out_size = used;
    return NAME_OK;
}

#endif /* NAME_NO_ENCODER */
#endif

/* A program's compressed strings and their decoder, written by prefixcode.

   Options, to define when compiling this file:
     NAME_ONLY          the number of the one language to keep
     NAME_READ(address) reads one byte of the data
     NAME_FLASH         with NAME_READ: the attribute that says where the data is stored */
#include "$header"

#include <stdint.h>

#define NAME_DATA_BYTES ${data_bytes}ul /* with all the languages */
#define NAME_DEPTH $depth /* the stack depth needed to expand any pair */

#ifndef NAME_ONLY
#define NAME_HAS(language) 1
#elif NAME_ONLY < 0 || NAME_ONLY >= NAME_LANGUAGES
#error "NAME_ONLY is not the number of a language"
#else
#define NAME_HAS(language) ((language) == NAME_ONLY)
enum { name_only = NAME_ONLY }; /* rejects a misspelled name, which #if would read as 0 */
#endif

#if defined(__AVR__) && !defined(NAME_READ) && !defined(NAME_ONLY) && NAME_DATA_BYTES > 65000
#error "pgm_read_byte reaches only 64 KB of flash; keep one language with NAME_ONLY"
#endif
$flash

/* Each language is one array: a header, the number of codewords of each length, the single
   bytes, the pairs, an index of the blocks, and the blocks of encoded strings. A codeword stands
   for a reference. One below the number of single bytes is such a byte, and any other is a pair:
   the concatenation of two references. Each string ends with a NUL.

   These are the offsets of the header's fields. */
enum {
    name_longest,      /* the maximum codeword length */
    name_width,        /* bits per reference */
    name_shift,        /* log2 of the number of strings per block */
    name_singles,      /* the number of single bytes */
    name_offset_bytes, /* bytes per entry of the index */
    name_index,        /* the offset of the index, in two bytes */
    name_counts = name_index + 2
};

$arrays
static const uint8_t *name_data_of(unsigned language) {
$choices
    return NULL;
}

/* Reads a little-endian number of `bytes` bytes. */
static size_t name_number(const uint8_t *at, uint8_t bytes) {
    size_t number = 0;
    while (bytes-- > 0) number = number << 8 | NAME_READ(at + bytes);
    return number;
}

$reference

typedef struct {
    const uint8_t *next;
    uint8_t mask; /* selects the next bit of *next */
} name_bits;

/* Decodes one canonical codeword, bit by bit. Each length has a count of single bytes (1 byte)
   and a count of pairs (2 bytes). `rank` is the bits read so far, minus the first codeword of
   that length and kind. */
static uint16_t name_next_reference(const uint8_t *data, name_bits *bits) {
    const uint8_t *counts = data + name_counts;
    uint16_t rank = 0, single = 0, pair = NAME_READ(data + name_singles);
    for (;; counts += 3) {
        uint16_t count = NAME_READ(counts);
        rank = (uint16_t)(2 * rank + ((NAME_READ(bits->next) & bits->mask) != 0));
        bits->mask >>= 1;
        if (bits->mask == 0) {
            bits->mask = 0x80;
            bits->next++;
        }
        if (rank < count) return (uint16_t)(single + rank);
        rank = (uint16_t)(rank - count);
        single = (uint16_t)(single + count);
        count = (uint16_t)((unsigned)NAME_READ(counts + 2) << 8 | NAME_READ(counts + 1));
        if (rank < count) return (uint16_t)(pair + rank);
        rank = (uint16_t)(rank - count);
        pair = (uint16_t)(pair + count);
    }
}

/* Decodes a string and its NUL into `out`. To skip the strings before it in its block, only the
   last byte of each phrase is expanded, since only that can be a NUL. */
static long name_fetch(const uint8_t *data, unsigned id, char *out, size_t capacity) {
    const uint8_t shift = NAME_READ(data + name_shift), width = NAME_READ(data + name_width);
    const uint8_t count = NAME_READ(data + name_singles), step = NAME_READ(data + name_offset_bytes);
    const uint8_t *const singles = data + name_counts + 3 * NAME_READ(data + name_longest);
    const uint8_t *const entry = data + name_number(data + name_index, 2) + (id >> shift) * step;
    uint8_t before = (uint8_t)(id & ((1u << shift) - 1)), depth = 0;
    uint16_t pending[NAME_DEPTH]; /* a stack of the second halves still to expand */
    size_t used = 0;
    name_bits bits;
    bits.next = data + name_number(entry, step);
    bits.mask = 0x80;
    for (;;) {
        uint16_t reference = depth > 0 ? pending[--depth] : name_next_reference(data, &bits);
        uint8_t byte;
        while (reference >= count) {
            const size_t first = 2 * (size_t)(reference - count);
            reference = name_reference(singles + count, width, first + 1);
            if (before > 0) continue;
            pending[depth++] = reference;
            reference = name_reference(singles + count, width, first);
        }
        byte = NAME_READ(singles + reference);
        if (before > 0) {
            if (byte == 0) before--;
        } else if (byte == 0xFF) {
            return NAME_NO_STRING; /* not stored here: name_get falls back to the original */
        } else if (used == capacity) {
            return NAME_OUT_FULL;
        } else {
            ((unsigned char *)out)[used] = byte;
            if (byte == 0) return (long)used;
            used++;
        }
    }
}

long name_get(unsigned language, unsigned id, char *out, size_t capacity) {
    const uint8_t *const data = name_data_of(language);
    long result = data == NULL ? NAME_NO_LANGUAGE : NAME_NO_STRING;
    if (data != NULL && id < NAME_COUNT) {
        result = name_fetch(data, id, out, capacity);
#if $has_originals && !defined(NAME_ONLY)
        if (result == NAME_NO_STRING) result = name_fetch($originals, id, out, capacity);
#endif
    }
    if (result < 0 && capacity > 0) out[0] = 0;
    return result;
}

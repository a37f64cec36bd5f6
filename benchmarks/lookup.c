/* Both decoders of an exported header, as a user would call them. lookup.py times these. */
#include "code.h"

typedef struct {
    const uint8_t *bytes;
    size_t position, end; /* in bits */
} bit_source;

/* Static, so that the compiler is free to inline it into code_decode. */
static int next_bit(void *context) {
    bit_source *in = (bit_source *)context;
    size_t at = in->position;
    if (at == in->end) return -1;
    in->position++;
    return in->bytes[at / 8] >> (CODE_IS_LSB ? at % 8 : 7 - at % 8) & 1;
}

int by_callback(const uint8_t *packed, size_t size, code_symbol *out, size_t count) {
    bit_source in = {packed, 0, 8 * size};
    size_t i;
    for (i = 0; i < count; i++) {
        const long symbol = code_decode(next_bit, &in);
        if (symbol < 0) return -1;
        out[i] = (code_symbol)symbol;
    }
    return 0;
}

int by_lookup(const uint8_t *packed, size_t size, code_symbol *out, size_t count) {
    uint64_t bit_length;
    return code_decode_symbols(packed, size, out, count, &bit_length);
}

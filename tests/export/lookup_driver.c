/* Runs the buffer functions of codes.h, which lists their names in CODES. Every buffer has its
   exact size. In: "code job size room", and the items of the input as numbers.
   Out: "status result", and the items of the output.

     job   function         size      room       result
     e     encode_symbols   count     capacity   bit length
     b     decode_bits      bits      capacity   count
     s     decode_symbols   bytes     count      bit length */
#include <stdio.h>
#include <stdlib.h>

#include "codes.h"

static void *exactly(size_t size) { return size ? malloc(size) : NULL; }

static unsigned long next_number(void) {
    unsigned long number;
    if (scanf("%lu", &number) != 1) exit(1);
    return number;
}

#define RUNNER(name)                                                                         \
    static void run_##name(char job, size_t size, size_t room) {                             \
        size_t byte_count = job == 'e' ? room : job == 'b' ? (size + 7) / 8 : size, i;       \
        size_t count = job == 'e' ? size : room;                                             \
        uint8_t *bytes = (uint8_t *)exactly(byte_count);                                     \
        name##_symbol *symbols = (name##_symbol *)exactly(count * sizeof *symbols);          \
        uint64_t bits = 99;                                                                  \
        int status;                                                                          \
        if (job == 'e') {                                                                    \
            for (i = 0; i < count; i++) symbols[i] = (name##_symbol)next_number();           \
            status = name##_encode_symbols(symbols, count, bytes, room, &bits);              \
            printf("%d %lu", status, (unsigned long)bits);                                   \
            for (i = 0; i < (bits + 7) / 8; i++) printf(" %d", bytes[i]);                    \
        } else {                                                                             \
            for (i = 0; i < byte_count; i++) bytes[i] = (uint8_t)next_number();              \
            status = job == 'b' ? name##_decode_bits(bytes, size, symbols, room, &count)     \
                                : name##_decode_symbols(bytes, size, symbols, room, &bits);  \
            printf("%d %lu", status, (unsigned long)(job == 'b' ? count : bits));            \
            if (job == 's' && status) count = 0;                                             \
            for (i = 0; i < count; i++) printf(" %lu", (unsigned long)symbols[i]);           \
        }                                                                                    \
        putchar('\n');                                                                       \
        free(bytes);                                                                         \
        free(symbols);                                                                       \
    }
CODES(RUNNER)

#define ENTRY(name) run_##name,
static void (*const runners[])(char, size_t, size_t) = {CODES(ENTRY)};

int main(void) {
    size_t code, size, room;
    char job;
    while (scanf("%zu %c %zu %zu", &code, &job, &size, &room) == 4) runners[code](job, size, room);
    return 0;
}

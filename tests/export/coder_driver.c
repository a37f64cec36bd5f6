/* Runs the coders of coders.h, which lists their names in CODERS. Every buffer has its exact size.
   In: "coder e|d size capacity work_count", a space, and the bytes. Out: "status hex". */
#include <stdio.h>
#include <stdlib.h>

#include "coders.h"

#define ENTRY(name) {name##_encode, name##_decode},
static const struct {
    int (*encode)(const void *, size_t, void *, size_t, size_t *, uint16_t *, size_t);
    int (*decode)(const void *, size_t, void *, size_t, size_t *);
} coders[] = {CODERS(ENTRY)};

static void *exactly(size_t size) { return size ? malloc(size) : NULL; }

int main(void) {
    size_t coder, size, capacity, work_count, i;
    char job;
    while (scanf("%zu %c %zu %zu %zu", &coder, &job, &size, &capacity, &work_count) == 5) {
        uint8_t *in = (uint8_t *)exactly(size), *out = (uint8_t *)exactly(capacity);
        uint16_t *work = (uint16_t *)exactly(2 * work_count);
        size_t written = 99;
        getchar();
        for (i = 0; i < size; i++) in[i] = (uint8_t)getchar();
        printf("%d ", job == 'e'
                          ? coders[coder].encode(in, size, out, capacity, &written, work, work_count)
                          : coders[coder].decode(in, size, out, capacity, &written));
        for (i = 0; i < written; i++) printf("%02x", out[i]);
        putchar('\n');
        free(in);
        free(out);
        free(work);
    }
    return 0;
}

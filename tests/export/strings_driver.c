/* Prints every string of texts.c in hexadecimal, and checks each against buffers that just fit
   and that just do not. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "texts.h"

#define CHECK(condition) if (!(condition)) return printf("failed: %s\n", #condition), 1

int main(void) {
    static char text[TEXTS_BUFFER_SIZE];
    unsigned language, id;
    for (language = 0; language < TEXTS_LANGUAGES; language++) {
        if (texts_get(language, 0, text, sizeof text) == TEXTS_NO_LANGUAGE) continue;
        for (id = 0; id < TEXTS_COUNT; id++) {
            const long length = texts_get(language, id, text, sizeof text);
            const size_t size = (size_t)length + 1;
            char *const exact = (char *)malloc(size);
            long i;
            CHECK(length >= 0 && strlen(text) + 1 == size);
            CHECK(texts_get(language, id, exact, size) == length && strcmp(exact, text) == 0);
            CHECK(texts_get(language, id, exact + 1, size - 1) == TEXTS_OUT_FULL);
            CHECK(length == 0 || exact[1] == 0);
            free(exact);
            printf("%u ", language);
            for (i = 0; i < length; i++) printf("%02x", (unsigned)(unsigned char)text[i]);
            printf("\n");
        }
        CHECK(texts_get(language, TEXTS_COUNT, text, sizeof text) == TEXTS_NO_STRING && !text[0]);
    }
    CHECK(texts_get(TEXTS_LANGUAGES, 0, NULL, 0) == TEXTS_NO_LANGUAGE);
    return 0;
}

/* A program's compressed strings, written by prefixcode. C99 and C++.

   Compile the source file of the same name, and call name_get. To keep only one language, define
   NAME_ONLY as its number for that file, such as -D NAME_ONLY=0. */
#ifndef NAME_H
#define NAME_H

#include <stddef.h>

#define NAME_COUNT ${count}u
#define NAME_LANGUAGES ${language_count}u
#define NAME_BUFFER_SIZE ${buffer_size}u /* holds any string and its terminating NUL */

/* The errors of name_get. */
#define NAME_NO_LANGUAGE (-1) /* there is no such language, or NAME_ONLY left it out */
#define NAME_NO_STRING (-2)   /* the id is NAME_COUNT or more */
#define NAME_OUT_FULL (-3)    /* the string and its NUL do not fit in `capacity` bytes */

#ifdef __cplusplus
extern "C" {
#endif

/* Writes a NUL-terminated UTF-8 string to `out`, and returns its length in bytes or a negative
   error. After an error, `out` holds the empty string, unless `capacity` is 0. It allocates
   nothing and keeps no state. */
long name_get(unsigned language, unsigned id, char *out, size_t capacity);

#ifdef __cplusplus
}
#endif

$languages

/* The plural forms of a key have consecutive ids. */
$constants

#endif

/* The declarations of a prefix code, written by prefixcode. C99 and C++.

   Compile the source file of the same name once, and include this header wherever the code is
   used. */
#if !defined(NAME_DECLARED) && !defined(NAME_H) /* skipped if the source file was included */
#define NAME_DECLARED

#include <stddef.h>
#include <stdint.h>
$flash
$macros

#ifdef __cplusplus
extern "C" {
#endif

$declarations
#ifdef __cplusplus
}
#endif

#endif

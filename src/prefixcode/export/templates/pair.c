/* Compiled on its own, this file defines what its header declares. Included in place of the
   header, it gives a static copy. GCC and Clang detect which is the case; with another compiler,
   define NAME_INCLUDED before including it. */
#if defined(__INCLUDE_LEVEL__) && !defined(NAME_INCLUDED) && !defined(NAME_DECLARED)
#if __INCLUDE_LEVEL__ > 0
#define NAME_INCLUDED
#endif
#endif
#ifndef NAME_INCLUDED
#include "$header"
#ifndef $linkage
#define $linkage
#endif
#endif

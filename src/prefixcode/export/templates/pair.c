/* Compiled on its own, this file defines what its header declares. A file that includes it in place
   of the header gets a static copy. GCC and Clang tell which it is; with another compiler, define
   NAME_INCLUDED before including it. */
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

#if defined(__AVR__) && !defined(NAME_READ)
#include <avr/pgmspace.h>
#define NAME_FLASH PROGMEM
#define NAME_READ(address) pgm_read_byte(address)
#endif
#ifndef NAME_READ
#define NAME_READ(address) (*(address))
#endif
#ifndef NAME_FLASH
#define NAME_FLASH
#endif

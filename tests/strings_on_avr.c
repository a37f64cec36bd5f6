/* Fetches every string of texts.c on an ATmega328P. Prints a CRC-32 of all of them with their 0s,
   the most cycles that one took, and the most bytes of stack. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdlib.h>

#include "texts.h"

enum { kTick = 64, kWatched = 300, kPaint = 0xA5 }; /* the timer then wraps after 262 ms */

static char text[TEXTS_BUFFER_SIZE];

static void say(unsigned long number) {
    char digits[11], *next;
    for (next = ultoa(number, digits, 10);; next++) {
        while (!(UCSR0A & 1 << UDRE0)) continue;
        UDR0 = *next ? (uint8_t)*next : ' ';
        if (!*next) return;
    }
}

int main(void) {
    volatile uint8_t *const top = (volatile uint8_t *)SP;
    unsigned long crc = 0xFFFFFFFFul, slowest = 0;
    unsigned language, id, i, bit, stack = 0;
    UCSR0B = 1 << TXEN0;
    TCCR1B = 1 << CS11 | 1 << CS10;
    for (language = 0; language < TEXTS_LANGUAGES; language++) {
        for (id = 0; id < TEXTS_COUNT; id++) {
            long length;
            unsigned long ticks;
            for (i = 0; i < kWatched; i++) top[-(int)i] = kPaint;
            TCNT1 = 0;
            TIFR1 = 1 << TOV1;
            length = texts_get(language, id, text, sizeof text);
            ticks = TIFR1 & 1 << TOV1 ? 0x10000ul : TCNT1;
            if (ticks > slowest) slowest = ticks;
            for (i = stack; i < kWatched; i++) {
                if (top[-(int)i] != kPaint) stack = i + 1;
            }
            for (i = 0; (long)i <= length; i++) {
                crc ^= (uint8_t)text[i];
                for (bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320ul : 0);
            }
        }
    }
    say(~crc);
    say(slowest * kTick);
    say(stack);
    while (!(UCSR0A & 1 << UDRE0)) continue;
    UDR0 = '\n';
    cli();
    sleep_mode(); /* with no interrupt, this ends the simulator */
    return 0;
}

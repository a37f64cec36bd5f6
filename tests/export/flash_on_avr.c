/* Decodes the same data from the flash of an AVR and from its RAM, and prints a line for each. */
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <string.h>

#include "radio.h"
#include "text.h"

static const uint8_t packet[] RADIO_FLASH = {PACKET};
static const uint8_t bits[] TEXT_FLASH = {BITS};
static uint8_t copy[100], out[100];

static void put(uint8_t byte) {
    while (!(UCSR0A & 1 << UDRE0)) continue;
    UDR0 = byte;
}

static void say(int status, size_t size) {
    size_t i;
    for (i = 0; status == 0 && i < size; i++) put(out[i]);
    put('\n');
    memset(out, 0, sizeof out);
}

int main(void) {
    size_t size;
    uint64_t bit_length;
    int status;
    UCSR0B = 1 << TXEN0;

    memcpy_P(copy, packet, sizeof packet);
    status = radio_decode_flash(packet, sizeof packet, out, sizeof out, &size);
    say(status, size);
    status = radio_decode(copy, sizeof packet, out, sizeof out, &size);
    say(status, size);

    memcpy_P(copy, bits, sizeof bits);
    status = text_decode_bits_flash(bits, BIT_LENGTH, out, sizeof out, &size);
    say(status, size);
    status = text_decode_bits(copy, BIT_LENGTH, out, sizeof out, &size);
    say(status, size);
    say(text_decode_symbols_flash(bits, sizeof bits, out, COUNT, &bit_length), COUNT);
    say(text_decode_symbols(copy, sizeof bits, out, COUNT, &bit_length), COUNT);

    cli();
    sleep_mode(); /* with no interrupt, this ends the simulator */
    return 0;
}

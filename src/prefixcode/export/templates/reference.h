/* Returns entry i of a bit-packed table of `width`-bit references. It reads up to two bytes past
   the entry. The offset is computed in groups of eight entries, since i * width could overflow a
   16-bit size_t. */
static uint16_t name_reference(const uint8_t *table, unsigned width, size_t i) {
    const unsigned bit = (unsigned)(i % 8) * width;
    const uint8_t *const at = table + i / 8 * width + bit / 8;
    const unsigned high = (unsigned)NAME_READ(at) << 8 | NAME_READ(at + 1);
    const unsigned low = NAME_READ(at + 2);
    return (uint16_t)(((high << bit % 8 | low << bit % 8 >> 8) & 0xFFFFu) >> (16 - width));
}

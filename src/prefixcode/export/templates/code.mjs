// A prefix code, written by prefixcode. An ES module.

/** Each symbol, with its codeword. */
export const codewords = [
$entries];

/** The bits given to `decode` are not a valid encoding. */
export class CorruptDataError extends Error {
  name = "CorruptDataError";
}

const wordOf = new Map(codewords.map(([symbol, word]) => [keyOf(symbol), word]));

// The code tree. tree[2 * node + bit] is a child node (positive), a leaf (-1 - its index in
// `codewords`), or 0 if no codeword goes that way.
const tree = [0, 0];
codewords.forEach(([, word], place) => {
  let slot = Number(word[0]);
  for (const bit of word.slice(1)) {
    if (tree[slot] === 0) tree[slot] = tree.push(0, 0) / 2 - 1;
    slot = 2 * tree[slot] + Number(bit);
  }
  tree[slot] = -1 - place;
});

/**
 * Concatenates the symbols' codewords, most significant bit first, padded with zeros to a byte.
 * @param {Iterable<any>} symbols
 * @returns {{bytes: Uint8Array, bitLength: number}}
 */
export function encode(symbols) {
  const words = [...symbols].map((symbol, i) => {
    const key = keyOf(symbol);
    if (!wordOf.has(key)) throw new RangeError("the symbol " + key + " at " + i + " has no codeword");
    return wordOf.get(key);
  });
  const bitLength = words.reduce((sum, word) => sum + word.length, 0);
  const bytes = new Uint8Array(Math.ceil(bitLength / 8));
  let at = 0;
  for (const word of words) {
    for (const bit of word) bytes[Math.floor(at / 8)] |= Number(bit) << (7 - (at++ % 8));
  }
  return { bytes, bitLength };
}

/**
 * Decodes the first `bitLength` bits, or the first `count` symbols.
 * @param {{bytes: Uint8Array, bitLength?: number, count?: number}} encoded
 * @returns {any[]}
 */
export function decode({ bytes, bitLength, count }) {
  if (!isBytes(bytes) || (bitLength ?? count) === undefined) {
    throw new TypeError("decode() takes { bytes, bitLength } or { bytes, count }");
  }
  const end = bitLength ?? 8 * bytes.length;
  if (![end, count ?? 0].every((n) => Number.isInteger(n) && n >= 0) || end > 8 * bytes.length) {
    throw new RangeError("bitLength and count must be integers >= 0, and bitLength must fit bytes");
  }
  const symbols = [];
  for (let at = 0; at < end && symbols.length !== count; ) {
    const start = at;
    let node = 0;
    do {
      node = tree[2 * node + ((bytes[Math.floor(at / 8)] >> (7 - (at++ % 8))) & 1)];
    } while (node > 0 && at < end);
    if (node >= 0) {
      const place = "at bit " + start + " (symbol " + symbols.length + ")";
      throw new CorruptDataError(
        node ? "the codeword " + place + " is cut off" : "no codeword matches " + place,
      );
    }
    symbols.push(codewords[-1 - node][0]);
  }
  if (symbols.length < count) {
    throw new CorruptDataError(
      "the data ends at bit " + end + ", after " + symbols.length + " of " + count + " symbols",
    );
  }
  return symbols;
}

$keys

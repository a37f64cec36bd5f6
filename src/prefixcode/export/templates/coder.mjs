// An encoder and decoder for short messages, written by prefixcode. An ES module.
// Messages have no checksum: damaged bytes may decode to a different message.

// All codewords in ascending order, run-length encoded. Each run takes three bytes: one that is 32
// * kind + length - 1, and a little-endian count. Codewords of kind 0 stand for the next of
// SINGLES, those of kind 1 for the next of PAIRS, and those of kind 2 are invalid.
const RUNS = fromBase64($runs);
const SINGLES = fromBase64($singles);
// A pair is the concatenation of two references of WIDTH bits each. A reference below 256 is that
// byte, and 256 + i is pair i.
const PAIRS = fromBase64($pairs);
const WIDTH = $width;
const PADDING = $padding; // the last byte is padded with the top bits of this

/** Identifies the coder. It must be the same for sender and receiver. */
export const fingerprint = $fingerprint;

/** The bytes given to `decode` or `decodeText` are not a valid message. */
export class CorruptDataError extends Error {
  name = "CorruptDataError";
}

// The phrases, sorted by codeword. `word` is the codeword, left-aligned in 32 bits.
const phrases = [];
for (let at = 0, word = 0, singles = 0, pairs = 256; at < RUNS.length; at += 3) {
  const kind = RUNS[at] >> 5;
  const length = (RUNS[at] & 31) + 1;
  for (let count = RUNS[at + 1] + 256 * RUNS[at + 2]; count > 0; count--) {
    if (kind < 2) phrases.push({ word, length, text: expand(kind ? pairs++ : SINGLES[singles++]) });
    word += 2 ** (32 - length);
  }
}

// A trie of the texts. Node 0 is its root, and an edge has the key 256 * node + byte.
const edges = new Map();
const phraseAt = [undefined];
for (const phrase of phrases) {
  let node = 0;
  for (const byte of phrase.text) {
    const key = 256 * node + byte;
    if (!edges.has(key)) edges.set(key, phraseAt.push(undefined) - 1);
    node = edges.get(key);
  }
  phraseAt[node] = phrase;
}

/**
 * Encodes bytes, or text as UTF-8, in as few bits as the code allows, padded to a whole byte.
 * @param {string | Uint8Array} message
 * @returns {Uint8Array}
 */
export function encode(message) {
  const text = typeof message === "string" ? toUtf8(message) : message;
  checkBytes(text, "encode() takes a string or a Uint8Array");
  // Optimal parsing, from the end. costs[i] is the minimum number of bits for text[i ...], and
  // first[i] is the longest first phrase that achieves it.
  const costs = new Float64Array(text.length + 1).fill(Infinity, 0, text.length);
  const first = new Array(text.length);
  for (let start = text.length - 1; start >= 0; start--) {
    for (let end = start, node = 0; end < text.length; ) {
      node = edges.get(256 * node + text[end++]);
      if (node === undefined) break;
      const phrase = phraseAt[node];
      if (phrase && phrase.length + costs[end] <= costs[start]) {
        costs[start] = phrase.length + costs[end];
        first[start] = phrase;
      }
    }
  }
  const packed = new Uint8Array(Math.ceil(costs[0] / 8));
  let at = 0;
  for (let start = 0; start < text.length; start += first[start].text.length) {
    const { word, length } = first[start];
    for (let i = 0; i < length; i++, at++) {
      packed[Math.floor(at / 8)] |= ((word >>> (31 - i)) & 1) << (7 - (at % 8));
    }
  }
  if (at % 8) packed[packed.length - 1] |= PADDING >> (at % 8);
  return packed;
}

/**
 * Decodes a packet, or throws a CorruptDataError.
 * @param {Uint8Array} packed
 * @returns {Uint8Array}
 */
export function decode(packed) {
  checkBytes(packed, "decode() takes a Uint8Array");
  const message = [];
  for (let at = 0; at < 8 * packed.length; ) {
    const left = 8 * packed.length - at;
    const bits = bitsAt(packed, at);
    const phrase = phraseOf(bits);
    if (phrase && phrase.length <= left) {
      message.push(...phrase.text);
      at += phrase.length;
    } else if (left >= 32) {
      throw new CorruptDataError("no valid codeword starts at bit " + at);
    } else if (left >= 8) {
      throw new CorruptDataError(
        "from bit " + at + " on there is no complete codeword, and padding has at most 7 bits",
      );
    } else if (bits >>> (32 - left) !== PADDING >> (8 - left)) {
      throw new CorruptDataError("the bits from " + at + " on are neither a codeword nor the padding");
    } else {
      break;
    }
  }
  return Uint8Array.from(message);
}

/**
 * Like `decode`, but returns a string. The message must be valid UTF-8.
 * @param {Uint8Array} packed
 * @returns {string}
 */
export function decodeText(packed) {
  const message = decode(packed);
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(message);
  } catch {
    throw new CorruptDataError("the message is not valid UTF-8");
  }
}

// The phrase whose codeword is a prefix of these 32 bits, if any, by binary search.
function phraseOf(bits) {
  let low = 0;
  for (let high = phrases.length; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (phrases[middle].word <= bits) low = middle;
    else high = middle;
  }
  const phrase = phrases[low];
  return (bits ^ phrase.word) >>> (32 - phrase.length) === 0 ? phrase : undefined;
}

// The 32 bits from bit `at` on, with zeros past the end.
function bitsAt(bytes, at) {
  const start = Math.floor(at / 8);
  let bits = 0;
  for (let i = 0; i < 4; i++) bits = (bits << 8) | (bytes[start + i] ?? 0);
  return ((bits << (at % 8)) | ((bytes[start + 4] ?? 0) >> (8 - (at % 8)))) >>> 0;
}

function expand(reference, text = []) {
  if (reference < 256) {
    text.push(reference);
  } else {
    const at = 2 * (reference - 256) * WIDTH;
    expand(bitsAt(PAIRS, at) >>> (32 - WIDTH), text);
    expand(bitsAt(PAIRS, at + WIDTH) >>> (32 - WIDTH), text);
  }
  return text;
}

function toUtf8(text) {
  if (/\p{Surrogate}/u.test(text)) {
    throw new RangeError("the message has a lone surrogate, which UTF-8 cannot encode");
  }
  return new TextEncoder().encode(text);
}

// Unlike instanceof, this recognises an array from another frame or context.
function checkBytes(value, rule) {
  if (value?.[Symbol.toStringTag] !== "Uint8Array") throw new TypeError(rule);
}

function fromBase64(text) {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

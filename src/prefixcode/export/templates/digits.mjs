/** The digits, in order of value. */
${export}const digits = $digits;

/** Each symbol, with its codeword. */
${export}const codewords = [
$entries];

// Whether messages are text made of the digits, or arrays of the digits' values.
const isText = $is_text;
const valueOf = new Map(digits.map((digit, value) => [digit, value]));
const valuesOf = new Map();

// The code tree. node[digit value] is a child node, an index into `codewords`, or undefined.
const root = [];
codewords.forEach(([symbol, codeword], place) => {
  const values = codeword.match(/.{$width}/gu).map((digit) => valueOf.get(digit));
  valuesOf.set(keyOf(symbol), values);
  const parent = values.slice(0, -1).reduce((node, value) => (node[value] ??= []), root);
  parent[values[values.length - 1]] = place;
});

/**
 * Concatenates the symbols' codewords.
 * @param {Iterable<any>} symbols
 * @returns {$type}
 */
${export}function encode(symbols) {
  const values = [...symbols].flatMap((symbol, i) => {
    const key = keyOf(symbol);
    if (valuesOf.has(key)) return valuesOf.get(key);
    throw new RangeError("the symbol " + key + " at " + i + " has no codeword");
  });
  return isText ? values.map((value) => digits[value]).join("") : Uint8Array.from(values);
}

/**
 * Decodes all the symbols, or the first `count`.
 * @param {$type} encoded
 * @param {{count?: number}} [options]
 * @returns {any[]}
 */
${export}function decode(encoded, { count } = {}) {
  if (count !== undefined && !(Number.isInteger(count) && count >= 0)) {
    throw new RangeError("count must be an integer >= 0");
  }
  const values = isText ? valuesOfText(encoded) : checkedValues(encoded);
  const symbols = [];
  for (let at = 0; at < values.length && symbols.length !== count; ) {
    const start = at;
    let node = root;
    while (Array.isArray(node) && at < values.length) node = node[values[at++]];
    if (typeof node !== "number") {
      const place = "at digit " + start + " (symbol " + symbols.length + ")";
      throw new CorruptDataError(
        node ? "the codeword " + place + " is cut off" : "no codeword matches " + place,
      );
    }
    symbols.push(codewords[node][0]);
  }
  if (symbols.length < count) {
    const found = symbols.length + " of " + count + " symbols";
    throw new CorruptDataError("the data ends at digit " + values.length + ", after " + found);
  }
  return symbols;
}

function valuesOfText(text) {
  if (typeof text !== "string") throw new TypeError("decode() takes a string of digits");
  return Array.from(text, (digit, at) => {
    if (valueOf.has(digit)) return valueOf.get(digit);
    const [given, known] = [digit, digits.join("")].map((part) => JSON.stringify(part));
    throw new CorruptDataError("digit " + at + " is " + given + ", which is not one of " + known);
  });
}

function checkedValues(values) {
  if (!isBytes(values) && !(Array.isArray(values) && values.every(Number.isInteger))) {
    throw new TypeError("decode() takes a Uint8Array or an array of integers");
  }
  const at = values.findIndex((value) => value < 0 || value >= digits.length);
  if (at < 0) return values;
  const problem = " is " + values[at] + ", outside radix " + digits.length;
  throw new CorruptDataError("digit " + at + problem);
}

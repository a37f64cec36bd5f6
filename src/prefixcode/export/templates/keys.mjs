// Equal symbols have the same key, though a Map would tell two arrays apart.
function keyOf(symbol) {
  if (typeof symbol === "string") return JSON.stringify(symbol);
  if (isBytes(symbol)) return "bytes(" + symbol.join() + ")";
  if (Array.isArray(symbol)) return "[" + symbol.map(keyOf).join() + "]";
  return String(Number.isInteger(symbol) ? BigInt(symbol) : symbol);
}

// Unlike instanceof, this knows an array from another frame or context.
function isBytes(value) {
  return value?.[Symbol.toStringTag] === "Uint8Array";
}

// A string key that is equal for equal symbols. A Map would compare arrays by identity.
function keyOf(symbol) {
  if (typeof symbol === "string") return JSON.stringify(symbol);
  if (isBytes(symbol)) return "bytes(" + symbol.join() + ")";
  if (Array.isArray(symbol)) return "[" + symbol.map(keyOf).join() + "]";
  return String(Number.isInteger(symbol) ? BigInt(symbol) : symbol);
}

// Unlike instanceof, this recognises an array from another frame or context.
function isBytes(value) {
  return value?.[Symbol.toStringTag] === "Uint8Array";
}

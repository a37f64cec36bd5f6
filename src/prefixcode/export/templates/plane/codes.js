// The codes that the library built. A point is {b, d}, two indices into the axis.

const data = JSON.parse(document.getElementById("data").textContent);
const axis = data.axis.map((text) => (text === "inf" ? Infinity : Number(text)));
const cells = axis.length - 1;
const zero = cells / 2;
const symbolCount = data.rows.length;

/** Undo run-length coding, where −n stands for n more of the number before it. */
function expanded(runs) {
  const numbers = [];
  for (const item of runs) {
    if (item >= 0) numbers.push(item);
    for (let more = -item; more > 0; more--) numbers.push(numbers.at(-1));
  }
  return numbers;
}

const points = expanded(data.points);

/** The number of the optimal code. */
function codeAt({ b, d }) {
  return points[d * axis.length + b];
}

/** How many codewords have the length 1, 2, … */
function profileOf(code) {
  return expanded(data.shapes[code].slice(1));
}

/** Each symbol's length. */
function lengthsOf(code) {
  const order = data.shapes[code][0] ? data.rarestFirst : data.likeliestFirst;
  const lengths = new Array(symbolCount);
  let rank = 0;
  profileOf(code).forEach((count, level) => {
    for (let k = 0; k < count; k++) lengths[order[rank++]] = level + 1;
  });
  return lengths;
}

/** The symbols as their canonical codewords sort: by length, and then by position. */
function canonicalOrder(lengths) {
  return [...lengths.keys()].sort((i, j) => lengths[i] - lengths[j] || i - j);
}

/** Each symbol's canonical codeword, as a BigInt. */
function codewordValues(lengths) {
  const values = new Array(symbolCount);
  let next = 0n;
  let length = 0;
  for (const symbol of canonicalOrder(lengths)) {
    next <<= BigInt(lengths[symbol] - length);
    length = lengths[symbol];
    values[symbol] = next++;
  }
  return values;
}

const huffmanLengths = lengthsOf(codeAt({ b: zero, d: zero }));

/** The objective as the command line spells it. */
function objectiveText(point) {
  const [b, d] = [data.axis[point.b], data.axis[point.d]];
  if (d === "inf") return b === "0" ? "minimax" : `minimax:${b}`;
  if (b === "0") return d === "0" ? "huffman" : `nath:${d}`;
  return b === "inf" ? `campbell:${d}` : `dabr:${b},${d}`;
}

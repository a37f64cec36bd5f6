// What the page says about one point: the objective, the measures, the command and the codewords.

const MOST_ROWS = 300;
const MOST_BITS = 64; // of a codeword in the table

const listed = data.likeliestFirst.slice(0, MOST_ROWS).sort((i, j) => i - j);

/** The name of the objective at a point, and a sentence about it. */
function described(b, d) {
  if (d === 0) return ["Huffman", "Minimises the mean length. At d = 0, every b gives this code."];
  if (d === Infinity && b === 0) {
    return ["Minimax", "Minimises the largest redundancy: a codeword’s length minus −lg p."];
  }
  if (d === Infinity) {
    return ["Minimax", "Minimises the largest excess over the ideal lengths for b."];
  }
  if (b === Infinity) {
    const effect = d > 0 ? "Long codewords count for more" : "Short codewords count for more";
    return ["Campbell", `Minimises the exponential mean length, with β = d. ${effect}.`];
  }
  if (b === 0) return ["Nath", "Minimises the exponential mean of each length’s excess over −lg p."];
  return ["General", "Minimises the exponential mean excess over the ideal lengths for b."];
}

function difference(ours, huffmans, places) {
  if (!Number.isFinite(ours - huffmans)) return "n/a";
  const size = figure(Math.abs(ours - huffmans), places);
  return Number(size) === 0 ? "0" : `${ours > huffmans ? "+" : "−"}${size}`;
}

function showMeasures(lengths, goal) {
  const others = [MEAN_LENGTH, VARIANCE, LONGEST, PEAK].filter((measure) => measure !== goal);
  const rows = [goal, ...others].map(({ name, of, places }) => {
    const [ours, huffmans] = [of(lengths), of(huffmanLengths)];
    const texts = [figure(ours, places), figure(huffmans, places), difference(ours, huffmans, places)];
    const figures = texts.map((text) => element("td", {}, text));
    return element("tr", {}, element("th", { scope: "row" }, name), ...figures);
  });
  rows[0].className = "goal";
  byId("measures").tBodies[0].replaceChildren(...rows);
}

function showObjective(point) {
  const [b, d] = [axis[point.b], axis[point.d]];
  const [name, meaning] = described(b, d);
  byId("name").textContent = `${name}: b = ${axisText(point.b)}, d = ${axisText(point.d)}`;
  byId("meaning").textContent = meaning;
  byId("objective").textContent = objectiveText(point);
  byId("copy").textContent = "Copy";
  showMeasures(lengthsOf(codeAt(point)), goalAt(b, d));
}

function showCodewords(code) {
  const lengths = lengthsOf(code);
  const values = codewordValues(lengths);
  const rows = [...byId("code").tBodies[0].rows];
  listed.forEach((symbol, k) => {
    const [, , length, , codeword] = rows[k].cells;
    const bits = values[symbol].toString(2).padStart(lengths[symbol], "0");
    const text = bits.length > MOST_BITS ? `${bits.slice(0, MOST_BITS)}…` : bits;
    if (codeword.textContent === text && length.textContent === String(bits.length)) return;
    length.textContent = bits.length;
    length.classList.toggle("differs", bits.length !== huffmanLengths[symbol]);
    codeword.textContent = text;
  });
}

async function copyCommand() {
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
    byId("copy").textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(byId("command")); // the user's own shortcut still works
    byId("copy").textContent = "Selected";
  }
}

/** Fill in the parts of the page that do not depend on the selected point. */
function writePanels() {
  document.title = `Optimal prefix codes for ${data.title}`;
  byId("title").textContent = data.title;
  byId("summary").textContent =
    `${counted(symbolCount, "symbol")} · entropy ${figure(entropy)} bits · ` +
    `${counted(data.shapes.length, "optimal code")} found`;
  byId("lattice").textContent = `${axis.length} × ${axis.length}`;

  // Each argument is isolated, so that right-to-left names keep their places.
  const words = [...data.command, "--objective"].map((word) => element("bdi", { dir: "ltr" }, word));
  byId("command").append(...words.flatMap((word) => [word, " "]), element("bdi", { id: "objective" }));
  byId("notes").textContent = data.notes.join(" ");
  byId("copy").addEventListener("click", copyCommand);

  for (const symbol of listed) {
    const [name, weight] = data.rows[symbol];
    const heading = element("th", { scope: "row" }, element("bdi", {}, name));
    const rest = [weight, "", huffmanLengths[symbol], ""].map((text) => element("td", {}, text));
    byId("code").tBodies[0].append(element("tr", {}, heading, ...rest));
  }
  const remarks = [];
  if (listed.length < symbolCount) {
    remarks.push(`These are the ${MOST_ROWS} likeliest symbols. The command lists them all.`);
  }
  if (data.unused) remarks.push(`Not shown: ${counted(data.unused, "zero-weight symbol")}, with no codeword.`);
  byId("left-out").textContent = remarks.join(" ");
}

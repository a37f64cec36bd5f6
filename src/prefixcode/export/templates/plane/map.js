// The picture of the plane: its regions, axes and legend.

// Paul Tol's "light" scheme, which holds up under the common kinds of colour blindness.
const FILLS = "#77AADD #EEDD88 #44BB99 #EE8866 #99DDFF #FFAABB #BBCC33 #AAAA00 #DDDDDD".split(" ");
const RAMP = [[253, 246, 200], [178, 223, 170], [104, 194, 191], [112, 152, 214], [160, 120, 196]];
const RAMP_DECADES = 4;
const TICKS = [-1, -0.8, -0.5, 0, 1, 2, 5, Infinity];
const CANVAS_PIXELS = 960; // a multiple of every number of cells

const codeNumbers = [...data.shapes.keys()];

/** Map [−1, ∞] onto [0, 1], with 0 in the middle. The axes are linear in this scale. */
const squash = (value) => 1 - 1 / (2 + value);

function place(node, { b, d }) {
  node.style.left = `${(100 * b) / cells}%`;
  node.style.top = `${100 - (100 * d) / cells}%`;
  return node;
}

/** The borders between neighbouring points whose codes `differ`, as a path in the unit square. */
function borders(differ) {
  const edge = (index) => Math.min(Math.max((index - 0.5) / cells, 0), 1);
  let path = "";
  for (let d = 0; d <= cells; d++) {
    for (let b = 0; b <= cells; b++) {
      const code = codeAt({ b, d });
      if (b > 0 && differ(code, codeAt({ b: b - 1, d }))) {
        path += `M${edge(b)} ${1 - edge(d)}V${1 - edge(d + 1)}`;
      }
      if (d > 0 && differ(code, codeAt({ b, d: d - 1 }))) {
        path += `M${edge(b)} ${1 - edge(d)}H${edge(b + 1)}`;
      }
    }
  }
  return path;
}

function outlineRegion(code) {
  byId("outline").setAttribute("d", borders((one, other) => (one === code) !== (other === code)));
}

function paintRegions(colours) {
  const canvas = byId("regions");
  canvas.width = canvas.height = CANVAS_PIXELS;
  const pen = canvas.getContext("2d");
  const side = CANVAS_PIXELS / cells;
  points.forEach((code, index) => {
    const [b, d] = [index % axis.length, Math.floor(index / axis.length)];
    pen.fillStyle = colours[code];
    pen.fillRect((b - 0.5) * side, (cells - d - 0.5) * side, side, side);
  });
  pen.scale(CANVAS_PIXELS, CANVAS_PIXELS);
  pen.lineWidth = 1 / CANVAS_PIXELS;
  pen.strokeStyle = codeNumbers.length > 500 ? "#1c212830" : "#1c212880";
  pen.stroke(new Path2D(borders((one, other) => one !== other)));
}

function drawAxes() {
  for (const value of TICKS) {
    const [text, percent] = [typeset(String(value)), 100 * squash(value)];
    byId("field").append(
      element("span", { class: "tick b", style: `left: ${percent}%` }, text),
      element("span", { class: "tick d", style: `top: ${100 - percent}%` }, text),
    );
  }
  const bs = Array.from({ length: 41 }, (_, step) => -step / 40);
  const corners = bs.map((b) => `${squash(b)} ${1 - squash(-1 - b)}`);
  byId("reversal").setAttribute("d", `M${corners.join("L")}`);
}

/** A code's points, and the one nearest to their centre. */
function regionOf(code) {
  const own = [];
  points.forEach((other, index) => {
    if (other === code) own.push({ b: index % axis.length, d: Math.floor(index / axis.length) });
  });
  const [b, d] = ["b", "d"].map((key) => sum(own.map((point) => point[key])) / own.length);
  const distance = (point) => Math.hypot(point.b - b, point.d - d);
  const middle = own.reduce((best, point) => (distance(point) < distance(best) ? point : best));
  return { code, size: own.length, middle };
}

/** A few codes get a colour each, and a button that leads to their region. */
function colourByCode(hold) {
  const colours = [];
  const regions = codeNumbers.map(regionOf).sort((one, other) => other.size - one.size);
  regions.forEach(({ code, middle }, rank) => {
    colours[code] = FILLS[rank];
    const lengths = shortened(lengthsOf(code).join(","), 24);
    const swatch = element("span", { class: "swatch", style: `background: ${FILLS[rank]}` });
    const attributes = { "data-code": code, "aria-label": `The code with lengths ${lengths}` };
    const button = element("button", attributes, swatch, lengths);
    button.addEventListener("click", () => hold(middle));
    byId("legend").append(button);
  });
  return colours;
}

function rampColour(share) {
  const position = Math.min(Math.max(share, 0), 1) * (RAMP.length - 1);
  const low = Math.min(Math.floor(position), RAMP.length - 2);
  const mixed = RAMP[low].map((from, k) => from + (RAMP[low + 1][k] - from) * (position - low));
  return `rgb(${mixed.map(Math.round)})`;
}

/** Many codes are shaded by their mean length. */
function colourByMeanLength() {
  const least = mean(huffmanLengths);
  const excesses = codeNumbers.map((code) => Math.max(mean(lengthsOf(code)) - least, 0));
  const most = excesses.reduce((one, other) => Math.max(one, other), 1e-9);
  const stops = RAMP.map((colour) => `rgb(${colour})`);
  const rounded = (value) => String(Number(value.toPrecision(3)));
  byId("legend").classList.add("quiet");
  byId("legend").append(
    element("span", { class: "caption" }, "Mean length above Huffman’s, on a log scale"),
    `≤ ${rounded(most / 10 ** RAMP_DECADES)}`,
    element("span", { class: "ramp", style: `background: linear-gradient(90deg, ${stops})` }),
    `${rounded(most)} bits`,
  );
  return excesses.map((excess) => rampColour(1 + Math.log10(excess / most) / RAMP_DECADES));
}

/** Draw the static parts of the map. The legend's buttons call `hold` with a point. */
function drawMap(hold) {
  paintRegions(codeNumbers.length <= FILLS.length ? colourByCode(hold) : colourByMeanLength());
  drawAxes();
}

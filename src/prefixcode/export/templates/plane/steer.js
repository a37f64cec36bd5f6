// Pointer, keys, sliders and buttons. The page shows the point under the pointer, or the held one.

const MAGNET_PIXELS = 4; // within this distance, the pointer snaps to b = 0 or d = 0

const clamped = (index) => Math.min(Math.max(index, 0), cells);
const nearest = (value) => Math.round(squash(value) * cells);

// Each has a point for its button, and a test of whether a point is such an objective.
const NAMED = [
  ["Huffman", { b: zero, d: zero }, ({ d }) => d === zero],
  ["Campbell", { b: cells, d: nearest(1) }, ({ b, d }) => b === cells && d !== zero && d < cells],
  ["Nath", { b: zero, d: nearest(1) }, ({ b, d }) => b === zero && d !== zero && d < cells],
  ["Minimax", { b: zero, d: cells }, ({ d }) => d === cells],
];

let held = { b: zero, d: zero };
let shown = null;

function show(point) {
  if (shown && point.b === shown.b && point.d === shown.d) return;
  const code = codeAt(point);
  if (!shown || code !== codeAt(shown)) {
    drawTree(code);
    outlineRegion(code);
    showCodewords(code);
    for (const button of byId("legend").querySelectorAll("button")) {
      button.setAttribute("aria-current", Number(button.dataset.code) === code);
    }
  }
  shown = point;
  showObjective(point);
  place(byId("cursor"), point);
  NAMED.forEach(([, , has], k) => byId("named").children[k].setAttribute("aria-current", has(point)));
  for (const key of ["b", "d"]) {
    byId(key).value = point[key];
    byId(key).setAttribute("aria-valuetext", axisText(point[key]));
    byId(`${key}-value`).textContent = axisText(point[key]);
  }
}

function hold(point) {
  held = point;
  place(byId("held"), point);
  show(point);
  const lengths = lengthsOf(codeAt(point));
  const code = symbolCount <= 12 ? `Lengths ${lengths.join(", ")}` : `Mean length ${figure(mean(lengths))}`;
  byId("announcement").textContent = `${byId("name").textContent}\n${code}`;
}

function pointUnder(event) {
  const box = byId("field").getBoundingClientRect();
  const index = (pixels) =>
    Math.abs(pixels - box.width / 2) <= MAGNET_PIXELS
      ? zero
      : clamped(Math.round((pixels / box.width) * cells));
  return { b: index(event.clientX - box.left), d: index(box.bottom - event.clientY) };
}

function onKey(event) {
  const step = event.shiftKey ? 10 : 1;
  const move = {
    ArrowLeft: [-step, 0],
    ArrowRight: [step, 0],
    ArrowDown: [0, -step],
    ArrowUp: [0, step],
    Home: [-cells, 0],
    End: [cells, 0],
    PageDown: [0, -cells],
    PageUp: [0, cells],
  }[event.key];
  if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  hold({ b: clamped(shown.b + move[0]), d: clamped(shown.d + move[1]) });
}

function listen() {
  const plane = byId("plane");
  plane.addEventListener("keydown", onKey);
  plane.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    plane.setPointerCapture(event.pointerId);
    hold(pointUnder(event));
  });
  plane.addEventListener("pointermove", (event) => {
    if (plane.hasPointerCapture(event.pointerId)) hold(pointUnder(event));
    else show(pointUnder(event));
  });
  plane.addEventListener("pointerleave", () => show(held));

  for (const key of ["b", "d"]) {
    byId(key).max = cells;
    byId(key).addEventListener("input", () => hold({ ...shown, [key]: byId(key).valueAsNumber }));
  }
  for (const [name, point] of NAMED) {
    const button = element("button", {}, name);
    button.addEventListener("click", () => hold(point));
    byId("named").append(button);
    byId("field").append(place(element("span", { class: "dot" }), point));
  }
  addEventListener("resize", () => drawTree(codeAt(shown)));
}

writePanels();
drawMap(hold);
listen();
hold(held);

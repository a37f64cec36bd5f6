// The tree of the canonical code. The root is at the left, and each leaf has a row of its own.

const MOST_LABELLED_LEAVES = 32;
const TREE_TOP = 26; // pixels, for the scale of lengths

/** Every edge, as {depth, from, to, digit}: it goes from a row at depth − 1 to one at `depth`. */
function treeEdges(profile) {
  const edges = [];
  let firstRow = symbolCount;
  let subtrees = [];
  for (let depth = profile.length; depth > 0; depth--) {
    firstRow -= profile[depth - 1];
    const leaves = Array.from({ length: profile[depth - 1] }, (_, k) => firstRow + k);
    const level = [...leaves, ...subtrees];
    subtrees = [];
    for (let k = 0; k < level.length; k += 2) {
      const children = level.slice(k, k + 2); // a lone symbol has no sibling
      const from = sum(children) / children.length;
      children.forEach((to, digit) => edges.push({ depth, from, to, digit }));
      subtrees.push(from);
    }
  }
  return edges;
}

function drawTree(code) {
  const tree = byId("tree");
  const [profile, lengths] = [profileOf(code), lengthsOf(code)];
  const isLabelled = symbolCount <= MOST_LABELLED_LEAVES;
  const rowHeight = isLabelled ? (symbolCount <= 12 ? 24 : 15) : 240 / symbolCount;
  const height = TREE_TOP + rowHeight * symbolCount + 4;
  const step = (tree.getBoundingClientRect().width - (isLabelled ? 100 : 24)) / profile.length;
  const x = (depth) => 6 + depth * step;
  const y = (row) => TREE_TOP + (row + 0.5) * rowHeight;

  const texts = [];
  const write = (text, attributes) => texts.push(svgElement("text", attributes, text));
  let [levels, branches, leaves] = ["", "", ""];
  const stride = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((k) => k * step >= 32) ?? 1000;
  for (let depth = stride; depth <= profile.length; depth += stride) {
    levels += `M${x(depth)} ${TREE_TOP - 4}V${height}`;
    write(depth === stride ? counted(depth, "bit") : depth, { class: "small", x: x(depth), y: 12 });
  }
  for (const { depth, from, to, digit } of treeEdges(profile)) {
    branches += `M${x(depth - 1)} ${y(from)}V${y(to)}H${x(depth)}`;
    if (symbolCount <= 12) write(digit, { class: "small", x: x(depth - 1) + 9, y: y(to) - 7 });
  }
  canonicalOrder(lengths).forEach((symbol, row) => {
    const at = { x: x(lengths[symbol]) + 10, y: y(row) };
    leaves += `M${x(lengths[symbol])} ${y(row)}h0`;
    if (isLabelled) write(shortened(data.rows[symbol][0], 10), at);
  });

  tree.setAttribute("height", height);
  tree.setAttribute(
    "aria-label",
    `A tree of depth ${profile.length}. The table of codewords gives the path to each leaf.`,
  );
  tree.replaceChildren(
    svgElement("path", { class: "levels", d: levels }),
    svgElement("path", { class: "branches", d: branches, "stroke-width": isLabelled ? 1.5 : 0.6 }),
    svgElement("path", { class: "leaves", d: leaves, "stroke-width": isLabelled ? 9 : 3 }),
    ...texts,
  );
}

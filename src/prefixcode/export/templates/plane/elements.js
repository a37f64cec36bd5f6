// DOM and number-formatting helpers. Strings become text nodes, and are never parsed as HTML.

const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svgElement(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(byId("tree").namespaceURI, tag), attributes, children);
}

const typeset = (text) => text.replace("-", "−").replace(/inf(inity)?/i, "∞");
const axisText = (index) => typeset(data.axis[index]);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** A measure to six decimals, as in the command's report, or to fewer if it is large. */
function figure(value, places = Math.abs(value) < 100 ? 6 : 3) {
  return typeset(Number(value.toFixed(places)).toFixed(places)); // twice, to lose the sign of −0
}

function shortened(text, width) {
  const characters = [...text];
  return characters.length <= width ? text : `${characters.slice(0, width - 1).join("")}…`;
}

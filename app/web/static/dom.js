/** Builds elements. Text only ever becomes text nodes, so a name such as `<b>` stays a name. */

const SVG = "http://www.w3.org/2000/svg";

/**
 * An attribute named on* is a listener. Attributes and children that are null, undefined or false are skipped,
 * and `true` makes an empty attribute. Lists of children are flattened.
 */
export function el(tag, attributes, ...children) {
  return build(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return build(document.createElementNS(SVG, tag), attributes, children);
}

/** Replaces the children of `node`, by the rules of `el`. */
export function fill(node, ...children) {
  node.replaceChildren();
  return build(node, null, children);
}

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (isSkipped(value)) continue;
    if (typeof value === "function") node.addEventListener(name.slice(2).toLowerCase(), value);
    else if (value === true) node.setAttribute(name, name.startsWith("aria-") ? "true" : "");
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (!isSkipped(child)) node.append(child);
  }
  return node;
}

function isSkipped(value) {
  return value === null || value === undefined || value === false;
}

// Prints, as JSON, the regexes that acorn finds in the JavaScript files below a folder.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

import { parse } from "acorn";
import { simple } from "acorn-walk";

/**
 * @param {import("acorn").AnyNode | undefined} node
 * @returns {string | undefined} The string that the node is, if literals alone make it.
 */
function constant(node) {
  if (node?.type === "Literal" && typeof node.value === "string") return node.value;
  if (node?.type === "TemplateLiteral" && node.quasis.length === 1) {
    return node.quasis[0].value.cooked ?? undefined;
  }
  if (node?.type !== "BinaryExpression" || node.operator !== "+") return undefined;
  const [left, right] = [constant(node.left), constant(node.right)];
  return left === undefined || right === undefined ? undefined : left + right;
}

/** @param {string} source */
function parseEitherWay(source) {
  const options = /** @type {const} */ ({ ecmaVersion: "latest", locations: true });
  try {
    return parse(source, { ...options, allowReturnOutsideFunction: true });
  } catch {
    return parse(source, { ...options, sourceType: "module" });
  }
}

const folder = process.argv[2];
const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
/** @type {{path: string, line?: number, pattern: string, flags: string}[]} */
const found = [];
for (const path of paths.filter((path) => /\.[cm]?js$/.test(path)).sort()) {
  /** @param {import("acorn").CallExpression | import("acorn").NewExpression} call */
  const construction = ({ callee, arguments: [first, second] }) => {
    if (callee.type !== "Identifier" || callee.name !== "RegExp") return;
    const [pattern, flags] = [constant(first), second ? constant(second) : ""];
    if (pattern === undefined || flags === undefined) return;
    found.push({ path, line: first.loc?.start.line, pattern, flags });
  };
  try {
    simple(parseEitherWay(readFileSync(join(folder, path), "utf8")), {
      Literal({ regex, loc }) {
        if (regex) found.push({ path, line: loc?.start.line, ...regex });
      },
      CallExpression: construction,
      NewExpression: construction,
    });
  } catch (error) {
    console.error(`${path}: ${error}`);
  }
}
console.log(JSON.stringify(found));

// Searches with Node's engine. README.md describes the input and output.
import { readFileSync } from "node:fs";
import vm from "node:vm";

// Texts come shortest first, so an exponential pattern still gets through most of them.
const MILLISECONDS_FOR_A_QUERY = 200;

/**
 * @param {RegExp} regex
 * @param {number[]} characters
 * @param {boolean} findsAll
 * @returns {unknown[]}
 */
function matches(regex, characters, findsAll) {
  const pieces = characters.map((code) => String.fromCodePoint(code));
  const starts = [0];
  pieces.forEach((piece, index) => starts.push(starts[index] + piece.length));
  /** @param {number} offset */
  const place = (offset) => starts.findIndex((start) => start >= offset);
  const found = [];
  for (const match of pieces.join("").matchAll(regex)) {
    found.push([...(match.indices ?? [])].map((span) => span?.map(place) ?? null));
    if (!findsAll) break;
  }
  return found;
}

/**
 * @param {number[][]} query
 * @returns {unknown[] | null}
 */
function answer([patternCodes, flagCodes, [findsAll], ...texts]) {
  const [pattern, given] = [patternCodes, flagCodes].map((codes) =>
    codes.map((code) => String.fromCodePoint(code)).join(""),
  );
  try {
    new RegExp(pattern, given);
  } catch {
    return null;
  }
  const flags = [...new Set(`${given}dg`)].join("");
  const search = new RegExp(pattern, flags);
  const whole = findsAll && new RegExp(`(?<![\\s\\S])(?:${pattern})(?![\\s\\S])`, flags);
  /** @type {unknown[]} */
  const results = texts.map(() => null);
  const work = () => {
    texts.forEach((text, index) => {
      const found = [matches(search, text, !!findsAll), whole ? matches(whole, text, false) : []];
      // Node 26 can report a match that ends past the text, as docs/dialects.md says.
      if (!found.flat(3).includes(-1)) results[index] = found;
    });
  };
  if (texts.length > 0) runBriefly(work);
  return results;
}

const context = vm.createContext({});
const script = new vm.Script("work()");

/** @param {() => void} work */
function runBriefly(work) {
  context.work = work;
  try {
    script.runInContext(context, { timeout: MILLISECONDS_FOR_A_QUERY });
  } catch (error) {
    if (/** @type {{code?: string}} */ (error).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
  }
}

const lines = readFileSync(0, "utf8").split("\n").filter(Boolean);
console.log(lines.map((line) => JSON.stringify(answer(JSON.parse(line)))).join("\n"));

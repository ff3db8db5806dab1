// Reads a pattern, its rewrite and texts from each line, and prints what each pattern matches.

import { readFileSync } from "node:fs";
import vm from "node:vm";

// Texts come shortest first, so an exponential pattern still gets through most of them.
const MILLISECONDS_FOR_A_CASE = 100;

/**
 * The pattern as a search, and as a match of the whole text.
 * @param {string} pattern
 * @param {string} flags
 * @returns {RegExp[]}
 */
function compile(pattern, flags) {
  const all = [...new Set(`${flags}dg`)].join("");
  return [new RegExp(pattern, all), new RegExp(`(?<![\\s\\S])(?:${pattern})(?![\\s\\S])`, all)];
}

/**
 * @param {RegExp} regex
 * @param {string} text
 * @returns {unknown[]}
 */
function spans(regex, text) {
  return [...text.matchAll(regex)].map((match) => [...(match.indices ?? [])]);
}

for (const line of readFileSync(0, "utf8").split("\n").filter(Boolean)) {
  /** @type {{patterns: string[], flags: string, texts: number[][]}} */
  const { patterns, flags, texts } = JSON.parse(line);
  const sides = patterns.map((pattern) => compile(pattern, flags));
  /** @type {unknown[]} */
  const seen = [];
  const work = () => {
    for (const text of texts.map((points) => String.fromCodePoint(...points))) {
      seen.push(sides.map((ways) => ways.map((regex) => spans(regex, text))));
    }
  };
  try {
    vm.runInNewContext("work()", { work }, { timeout: MILLISECONDS_FOR_A_CASE });
  } catch (error) {
    if (/** @type {{code?: string}} */ (error).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
  }
  console.log(JSON.stringify(seen));
}

// Prints how many patterns an npm checker gets through in a second of CPU time.
//
//     node throughput.mjs PACKAGE FILE.jsonl
//
// Only the calls are timed, and the best of several passes counts, so that neither starting Node
// nor warming its compiler is held against the package.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const PASSES = 3;

const [name, path] = process.argv.slice(2);
/** @type {(pattern: string) => boolean} */
const isSafe = createRequire(new URL("../tests/engines/", import.meta.url))(name);
/** @type {string[]} */
const patterns = readFileSync(path, "utf8").trimEnd().split("\n").map((line) => JSON.parse(line).pattern);

const seconds = Array.from({ length: PASSES }, () => {
  const start = process.cpuUsage();
  for (const pattern of patterns) isSafe(pattern);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
});
console.log(`${patterns.length / Math.min(...seconds)}`);

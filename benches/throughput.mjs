// Prints how many patterns an npm checker gets through in a second of CPU time: in its first pass
// over a file, as one would use it, and in the best of several, once Node has compiled it.
//
//     node throughput.mjs PACKAGE FILE.jsonl
//
// Only the calls are timed, not starting Node or reading the file.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const PASSES = 5;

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
console.log(JSON.stringify([seconds[0], Math.min(...seconds)].map((time) => patterns.length / time)));

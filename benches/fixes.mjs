// Times patterns in Node for fixes.py. Each line of the input is one `Job`, and each line of the
// output has the seconds that one search of all its texts takes, or null if that fails.
import { createInterface } from "node:readline";
import { runInNewContext } from "node:vm";

/** @typedef {{pattern: string, flags: string, texts: string[], least: number, most: number}} Job */

/**
 * @param {Job} job
 * @returns {number | null}
 */
function seconds({ pattern, flags, texts, least, most }) {
  const regex = new RegExp(pattern, flags.replace("g", ""));
  const search = () => {
    for (const text of texts) {
      regex.lastIndex = 0;
      regex.test(text);
    }
  };
  const measure = () => {
    // Node interprets a regex on its first run, and compiles it for the next.
    regex.test("");
    search();
    for (let rounds = 1; ; rounds *= 4) {
      const start = performance.now();
      for (let round = 0; round < rounds; round++) search();
      const taken = (performance.now() - start) / 1000;
      if (taken >= least) return taken / rounds;
    }
  };
  try {
    return runInNewContext("measure()", { measure }, { timeout: 1000 * most });
  } catch {
    return null;
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(JSON.stringify(seconds(JSON.parse(line))));
}

// Reads `{pattern, flags, text, seconds}` and prints whether a search takes that much processor time.
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";

/**
 * @param {{pattern: string, flags: string, text: string, seconds: number}} query
 * @returns {boolean}
 */
function isSlow({ pattern, flags, text, seconds }) {
  let regex;
  try {
    regex = new RegExp(pattern, flags);
  } catch {
    return false;
  }
  // Node interprets a regex on its first run, and compiles it for the next.
  regex.test("");
  // The limit is on the clock, which a busy machine can run down with no work done.
  for (let timeout = 1200 * seconds; ; timeout *= 2) {
    const before = process.cpuUsage();
    let finished = true;
    try {
      runInNewContext("regex.test(text)", { regex, text }, { timeout: Math.ceil(timeout) });
    } catch (error) {
      if (/** @type {NodeJS.ErrnoException} */ (error).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") {
        return false;
      }
      finished = false;
    }
    const isOver = process.cpuUsage(before).user > 1e6 * seconds;
    if (isOver || finished) {
      return isOver;
    }
  }
}

console.log(isSlow(JSON.parse(readFileSync(0, "utf8"))));

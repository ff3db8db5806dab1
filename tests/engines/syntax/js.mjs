// Searches with Node's engine. README.md describes the input and output.
import { readFileSync } from "node:fs";

/**
 * @param {{pattern: string, flags: string, texts: number[][]}} query
 * @returns {string[] | null}
 */
function answer({ pattern, flags, texts }) {
  let regex;
  try {
    regex = new RegExp(pattern, flags);
  } catch {
    return null;
  }
  return texts.map((text) => {
    regex.lastIndex = 0;
    const match = regex.exec(String.fromCodePoint(...text));
    return match ? `${match.index} ${match.map((group) => group?.length)}` : "";
  });
}

const lines = readFileSync(0, "utf8").split("\n").filter(Boolean);
console.log(lines.map((line) => JSON.stringify(answer(JSON.parse(line)))).join("\n"));

// Loads a package or a file, and writes what its own code gives to `RegExp` as JSON.
//
//     node compiled.mjs PACKAGE_OR_FILE RESULT

import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const [target, result] = process.argv.slice(2);
/** @type {{pattern: string, flags: string, dialect: string, places: string[]}[]} */
const rows = [];

/** @param {any[]} given */
function record([pattern, flags]) {
  const lines = (new Error().stack ?? "").split("\n").slice(3);
  const places = lines.map((line) => /(\/[^\s()]*:\d+):\d+/.exec(line.replace("file://", ""))?.[1] ?? "");
  const isOwn = (/** @type {string} */ place) =>
    place.startsWith(target) && !place.slice(target.length).includes("node_modules");
  if (typeof pattern === "string" && isOwn(places[0])) {
    // Lint gives a lone surrogate as its regex escape.
    const escaped = pattern.replace(/\p{Cs}/gu, (lone) => `\\u${lone.charCodeAt(0).toString(16).toUpperCase()}`);
    rows.push({ pattern: escaped, flags: flags ?? "", dialect: "js", places: places.filter(isOwn) });
  }
}

Error.stackTraceLimit = 30;
globalThis.RegExp = new Proxy(RegExp, {
  apply(original, _, given) {
    record(given);
    return Reflect.apply(original, undefined, given);
  },
  construct(original, given, subclass) {
    record(given);
    return Reflect.construct(original, given, subclass);
  },
});
await import(pathToFileURL(createRequire(import.meta.url).resolve(target)).href);
writeFileSync(result, JSON.stringify(rows));
process.exit();

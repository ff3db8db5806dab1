#!/usr/bin/env node
// Runs the program of the package for this platform, which npm installs beside this one.

import { spawn } from "node:child_process";
import { createRequire } from "node:module";

const platformPackage = `starheight-${process.platform}-${process.arch}`;

/**
 * @param {string} cause
 * @returns {never}
 */
function fail(cause) {
  console.error(`error: ${cause}`);
  process.exit(2);
}

function findProgram() {
  const name = process.platform === "win32" ? "starheight.exe" : "starheight";
  try {
    return createRequire(import.meta.url).resolve(`${platformPackage}/bin/${name}`);
  } catch {
    return fail(
      `the package ${platformPackage}, which holds the program, is not installed; ` +
        "install its tarball together with that of starheight",
    );
  }
}

const program = findProgram();
const child = spawn(program, process.argv.slice(2), { stdio: "inherit" });
child.on("error", (error) => fail(`${program} could not be started: ${error.message}`));

// Whoever stops the launcher means the program, as an editor does with its language server.
for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
  process.on(signal, () => child.kill(signal));
}
child.on("exit", (status, signal) => {
  // Node ignores some signals, and a program that was killed must never look clean.
  process.exitCode = status ?? 2;
  if (signal) {
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  }
});

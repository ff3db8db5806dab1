// Tokenises sample code with each language of the copy of Prism in a folder, and prints a digest
// of the tokens for each.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { createContext, runInContext } from "node:vm";

const load = createRequire(import.meta.url);
const components = load("prismjs/components.js");
const languages = Object.keys(components.languages).filter((name) => name !== "meta");
const order = load("prismjs/dependencies.js")(components, languages).getIds();
const context = createContext({});
for (const name of ["core", ...order]) {
  runInContext(readFileSync(join(process.argv[2], "components", `prism-${name}.js`), "utf8"), context);
}

const own = ["prism.mjs", "literals.py", "../search/go.go", "../../../src/budget/mod.rs", "../../../Cargo.toml"];
const samples = own.map((name) => readFileSync(new URL(name, import.meta.url), "utf8").slice(0, 2000));
// Real code in five languages leaves most grammars idle; a jumble of tokens does not.
const tokens = [
  ..."!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~\n\n\t    ",
  ...["a", "foo", "Bar", "X", "0", "12", "1_000", "0xF_F", "0b1", "1e5", "3.14", "::", "->", "a.b", "a-b"],
  ...["class ", "import ", "def ", "function ", "new ", "package ", "extends ", "type ", "use "],
];
let seed = 1;
const token = () => tokens[(seed = (seed * 48271) % 2147483647) % tokens.length];
for (let count = 0; count < 150; count++) samples.push(Array.from({ length: 30 }, token).join(""));

for (const name of languages.filter((name) => context.Prism.languages[name])) {
  const digest = createHash("sha256");
  for (const sample of samples) {
    digest.update(context.Prism.highlight(sample, context.Prism.languages[name], name));
  }
  console.log(name, digest.digest("hex"));
}

// ESLint with eslint-plugin-regexp, for benches/lint.py: its recommended rules, or with
// RULES=backtracking just the one that looks for slow patterns.
import regexp from "eslint-plugin-regexp";

const recommended = regexp.configs["flat/recommended"];
const backtracking = { "regexp/no-super-linear-backtracking": "error" };

export default [
  {
    plugins: recommended.plugins,
    rules: process.env.RULES === "backtracking" ? backtracking : recommended.rules,
  },
];

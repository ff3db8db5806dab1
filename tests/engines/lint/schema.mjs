// Given a JSON Schema and a list of values, both as JSON, prints whether each value is valid.

import Ajv from "ajv";

const [schema, values] = process.argv.slice(2).map((text) => JSON.parse(text));
const isValid = new Ajv({ strictKeywords: true }).compile(schema);
console.log(JSON.stringify(values.map((/** @type {unknown} */ value) => isValid(value))));

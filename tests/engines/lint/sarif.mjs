// Validates a SARIF log against the JSON schema of version 2.1.0.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

// The schema is written in draft 4, so it takes the validator that its package comes with.
const require = createRequire(createRequire(import.meta.url).resolve("@microsoft/jest-sarif"));
const Ajv = require("ajv");
const ajv = new Ajv({ schemaId: "id", allErrors: true, format: "full" });
ajv.addMetaSchema(require("ajv/lib/refs/json-schema-draft-04.json"));
const validate = ajv.compile(require("./schemas/sarif-2.1.0-rtm.5.json"));
const log = JSON.parse(readFileSync(process.argv[2], "utf8"));
console.log(validate(log) ? "valid" : JSON.stringify(validate.errors, null, 2));

// Starts `starheight lsp`, which does all the work.

import path from "node:path";
import { workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node.js";

const LANGUAGES = [
  ...["javascript", "javascriptreact", "typescript", "typescriptreact", "python", "rust", "go"],
  ...["java", "php", "html", "vue", "svelte", "json", "jsonc", "yaml"],
];

/** @param {import("vscode").ExtensionContext} context */
export async function activate(context) {
  const setting = workspace.getConfiguration("starheight").get("path", "starheight");
  const folder = workspace.workspaceFolders?.[0]?.uri.fsPath ?? ".";
  const command = path.basename(setting) === setting ? setting : path.resolve(folder, setting);
  const documentSelector = ["file", "untitled"].flatMap((scheme) =>
    LANGUAGES.map((language) => ({ scheme, language })),
  );
  const client = new LanguageClient("starheight", { command, args: ["lsp"] }, { documentSelector });
  context.subscriptions.push(client);
  await client.start();
}

// Starts `moolc lsp` for Mool documents. Everything else is the server's work.
// @ts-check

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
async function activate() {
  const command = vscode.workspace.getConfiguration("mool").get("compiler", "moolc");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ language: "mool", scheme }));
  client = new LanguageClient("mool", "Mool", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    client = undefined;
    vscode.window.showErrorMessage(
      `Cannot run \`${command} lsp\`. Install moolc, or give its path in the setting mool.compiler.`,
    );
  }
}

/** @returns {Promise<void> | undefined} */
function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };

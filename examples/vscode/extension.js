// Starts `rdgen lsp`, which does all the work.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

// Other extensions may have claimed these files under the name `bnf`.
const LANGUAGES = ["ebnf", "bnf", "abnf", "antlr"];

let client;
// Each restart waits for the one before.
let restarts = Promise.resolve();

async function start() {
  const settings = vscode.workspace.getConfiguration("rdgen");
  const server = { command: settings.get("path"), args: ["lsp", ...settings.get("arguments")] };
  const documentSelector = ["file", "untitled"].flatMap((scheme) => LANGUAGES.map((language) => ({ scheme, language })));
  client = new LanguageClient("rdgen", server, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage("Cannot start `rdgen lsp`. Install rdgen, or check the settings rdgen.path and rdgen.arguments.");
  }
}

async function stop() {
  const old = client;
  client = undefined;
  await old?.dispose().catch(() => {});
}

exports.activate = (context) => {
  const restart = () => (restarts = restarts.then(stop).then(start));
  context.subscriptions.push(
    vscode.commands.registerCommand("rdgen.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("rdgen") && restart()),
  );
  return restart();
};

exports.deactivate = stop;

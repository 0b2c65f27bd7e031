// Starts `certify lsp`, and again when its settings change.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  const settings = vscode.workspace.getConfiguration("certify");
  const server = { command: settings.get("path"), args: ["lsp", ...settings.get("arguments")] };
  const documentSelector = [
    { language: "proof", scheme: "file" },
    { language: "proof", scheme: "untitled" },
    { language: "latex", scheme: "file" },
  ];
  client = new LanguageClient("certify", "certify", server, { documentSelector });
  try {
    await client.start();
  } catch {
    const message =
      `Cannot run "${server.command} lsp". Install certify with its extra "editor", ` +
      'and give its path in the setting "certify.path".';
    vscode.window.showErrorMessage(message, "Open the setting").then((chosen) => {
      if (chosen) vscode.commands.executeCommand("workbench.action.openSettings", "certify.path");
    });
  }
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

exports.activate = (context) => {
  const restart = (change) => change.affectsConfiguration("certify") && stop().then(start);
  context.subscriptions.push(vscode.workspace.onDidChangeConfiguration(restart));
  return start();
};

exports.deactivate = stop;

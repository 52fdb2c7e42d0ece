// Starts `verifix lsp`, and opens the tutor in a terminal. Both run on the machine that has the files.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

function setting(name: string): string {
  return vscode.workspace.getConfiguration("verifix").get<string>(name, "");
}

function program(): string {
  return setting("path") || "verifix";
}

/** With `=`, so that no value can be taken for another option. */
function options(): string[] {
  return ["assignment", "server"].filter(setting).map((name): string => `--${name}=${setting(name)}`);
}

/** A relative assignment folder counts from here, for the server and for the tutor. */
function folder(): string | undefined {
  return vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
}

async function restart(): Promise<void> {
  await deactivate();
  const server = { command: program(), args: ["lsp", ...options()], options: { cwd: folder() } };
  const documentSelector = [
    { scheme: "file", language: "c" },
    { scheme: "file", pattern: "**/*.h" },
  ];
  client = new LanguageClient("verifix", "Verifix", server, { documentSelector });
  try {
    await client.start();
  } catch {
    void vscode.window.showErrorMessage(`Cannot start ${program()}. Install it, or say where it is in verifix.path.`);
  }
}

function currentFile(): vscode.Uri | undefined {
  const document = vscode.window.activeTextEditor?.document;
  if (document?.languageId === "c" && document.uri.scheme === "file") {
    return document.uri;
  }
  void vscode.window.showInformationMessage("Open a C file that has been saved, and try again.");
  return undefined;
}

/** The tutor is the terminal's own process, so no shell ever reads a file's name. */
function openTutor(): void {
  const file = currentFile();
  if (file !== undefined) {
    const shellArgs: string[] = ["watch", ...options(), "--", file.fsPath];
    const location: vscode.TerminalEditorLocationOptions = { viewColumn: vscode.ViewColumn.Beside };
    vscode.window.createTerminal({ name: "Verifix", shellPath: program(), shellArgs, cwd: folder(), location }).show();
  }
}

async function nextHint(): Promise<void> {
  const file = currentFile();
  if (file !== undefined) {
    await vscode.commands.executeCommand("verifix.nextHint", file.toString());
  }
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("verifix.openTutor", openTutor),
    vscode.commands.registerCommand("verifix.hint", nextHint),
    vscode.workspace.onDidChangeConfiguration(async (change): Promise<void> => {
      if (change.affectsConfiguration("verifix")) {
        await restart();
      }
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning() === true) {
    await client.stop();
  }
}

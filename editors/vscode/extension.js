const {LanguageClient} = require("vscode-languageclient/node");

exports.activate = context => {
  const documentSelector = [{language: "xml"}, {language: "xre"}, {pattern: "**/{*.rnc,*.dtd,xre.yaml}"}];
  const client = new LanguageClient("xre", {command: "xre", args: ["lsp"]}, {documentSelector});
  context.subscriptions.push(client);
  return client.start();
};

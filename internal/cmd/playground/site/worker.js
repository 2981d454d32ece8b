// The engine runs here, so that the page stays alive and can end a slow question.
importScripts("wasm_exec.js");

const go = new Go();
const ready = fetch("xre.wasm")
  .then(response => response.arrayBuffer())
  .then(bytes => WebAssembly.instantiate(bytes, go.importObject))
  .then(({instance}) => { go.run(instance); });

onmessage = async ({data: question}) => {
  try {
    await ready;
    postMessage(JSON.parse(ask(JSON.stringify(question))));
  } catch (fault) {
    postMessage({holds: false, verdict: "The engine has stopped: " + fault.message, ended: true});
  }
};

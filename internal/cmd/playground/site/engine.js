let worker = null;
let pending = null; // ends the question that is under way

// ask resolves to the answer, or to null if the question is stopped. A new question stops the one before.
export function ask(question) {
  stop();
  worker ??= new Worker("worker.js");
  return new Promise(resolve => {
    pending = resolve;
    worker.onmessage = ({data: answer}) => {
      pending = null;
      if (answer.ended) dismiss();
      resolve(answer);
    };
    worker.postMessage(question);
  });
}

export function stop() {
  if (pending) {
    dismiss();
    pending(null);
    pending = null;
  }
}

function dismiss() {
  worker.terminate();
  worker = null;
}

// Talking to the server, and telling the visitor how that goes.
import { byId } from "./elements.js";

/** The result of a request. The server sends lines of JSON: its progress, then a result or an error. */
export async function ask(address, body, { signal, onProgress } = {}) {
  const isFile = body instanceof Blob;
  const response = await fetch(`api/${address}`, {
    method: "POST",
    headers: { "Content-Type": isFile ? "application/octet-stream" : "application/json" },
    body: isFile ? body : JSON.stringify(body),
    signal,
  }).catch((error) => {
    throw signal?.aborted ? error : new Error("the server does not answer: is songglm serve still running?");
  });
  if (!response.ok) {
    const { detail } = await response.json().catch(() => ({}));
    throw new Error(detail ?? `the server answered ${response.status}`);
  }
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  const next = () => reader.read().catch(() => ({ done: true }));
  let unread = "";
  for (let chunk = await next(); !chunk.done; chunk = await next()) {
    const lines = (unread + chunk.value).split("\n");
    unread = lines.pop();
    for (const event of lines.map((line) => JSON.parse(line))) {
      if (event.error) throw new Error(event.error);
      if (event.result) return event.result;
      onProgress?.(event.progress);
    }
  }
  throw new Error("the server broke off: its terminal may say why");
}

export function showProblem(message) {
  byId("problem").hidden = !message;
  const sentence = message.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase()); // but no file name
  byId("problem").firstElementChild.textContent = sentence;
}

/** Like `ask`, behind a progress bar with a Stop button. Gives undefined if it fails or is stopped. */
export async function askAndWait(doing, address, body) {
  const stopper = new AbortController();
  const bar = byId("busy").querySelector("progress");
  const setBusy = (isBusy) => {
    byId("busy").hidden = !isBusy;
    for (const button of document.querySelectorAll(".slow")) button.disabled = isBusy;
  };
  showProblem("");
  byId("doing").textContent = doing;
  byId("stop").onclick = () => stopper.abort();
  bar.removeAttribute("value");
  setBusy(true);
  try {
    return await ask(address, body, { signal: stopper.signal, onProgress: (share) => share && (bar.value = share) });
  } catch (error) {
    if (!stopper.signal.aborted) showProblem(error.message);
  } finally {
    setBusy(false);
  }
}

byId("problem").lastElementChild.onclick = () => showProblem("");

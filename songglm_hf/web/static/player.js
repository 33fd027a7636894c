// The sound of the chosen take, and its words highlighted in time.
import { byId, element } from "./elements.js";
import { ask, showProblem } from "./server.js";

const LEAD_IN_SECONDS = 1;
const audio = byId("player");
const singing = byId("singing");
let source = null; // the request for the sound that is loaded
let pending = null; // where to start and whether to play, while the server makes that sound
let lines = [];
let shownLine = null;
let hasRetried = false;
let frame = 0;

const position = () => pending?.seconds ?? audio.currentTime;
export const isPlaying = () => pending?.shouldPlay ?? !audio.paused;
export const startOf = (line) => Math.max(0, line.words[0].seconds[0] - LEAD_IN_SECONDS);

/** The line being sung, or else the next one. */
export const currentLine = () => lines.find((line) => position() < line.words.at(-1).seconds[1]);

function clearHighlight() {
  for (const node of shownLine?.nodes ?? []) node.classList.remove("sung", "now");
}

function highlight() {
  const line = currentLine();
  if (line !== shownLine) {
    clearHighlight();
    shownLine = line;
    singing.replaceChildren(...(line?.text.split(" ") ?? []).flatMap((text) => [element("span", {}, text), " "]));
  }
  const time = position();
  line?.words.forEach(({ seconds: [start, end] }, index) => {
    for (const node of [line.nodes[index], singing.children[index]]) {
      node.classList.toggle("now", start <= time && time < end);
      node.classList.toggle("sung", end <= time);
    }
  });
  singing.classList.toggle("waiting", pending !== null || (isPlaying() && audio.readyState < audio.HAVE_FUTURE_DATA));
  cancelAnimationFrame(frame);
  if (!audio.paused) frame = requestAnimationFrame(highlight);
}

export function playFrom(seconds) {
  if (pending) {
    Object.assign(pending, { seconds, shouldPlay: true });
    return;
  }
  audio.currentTime = seconds;
  audio.play().catch(() => {}); // a browser may insist on its own Play button
}

async function fetchSound(seconds, shouldPlay) {
  pending?.stopper.abort();
  const wanted = (pending = { seconds, shouldPlay, stopper: new AbortController() });
  audio.removeAttribute("src");
  audio.load();
  highlight();
  const { url, error } = await ask("file", source, { signal: wanted.stopper.signal }).catch((error) => ({ error }));
  if (wanted !== pending) return;
  pending = null;
  if (error) {
    showProblem(error.message);
  } else {
    audio.src = url;
    if (wanted.shouldPlay) playFrom(wanted.seconds);
    else audio.currentTime = wanted.seconds;
  }
  highlight();
}

/** Puts a take in the player, at the line with this index, or else at its start. */
export function load(soundRequest, drawnLines, lineIndex, shouldPlay) {
  [source, lines, hasRetried] = [soundRequest, drawnLines, false];
  fetchSound(lines[lineIndex] ? startOf(lines[lineIndex]) : 0, shouldPlay);
}

/** Goes on from the same moment with another sound of the same take, such as another voice's. */
export function changeSound(soundRequest) {
  [source, hasRetried] = [soundRequest, false];
  fetchSound(position(), isPlaying());
}

for (const event of ["play", "pause", "timeupdate", "seeking", "emptied"]) audio.addEventListener(event, highlight);
audio.onplaying = () => (hasRetried = false);
audio.onerror = () => {
  // The server keeps only its latest files, and makes any other again when asked.
  if (hasRetried) return showProblem("the sound could not be played");
  hasRetried = true;
  fetchSound(position(), isPlaying());
};

// The sound of the chosen take, and its words lighting up in time.
import { byId, element } from "./elements.js";
import { ask, complain } from "./server.js";

const LEAD_IN_SECONDS = 1;
const audio = byId("player");
const singing = byId("singing");
let source = null; // the song and style that are loaded
let lines = [];
let shownLine = null;
let hasRetried = false;
let frame = 0;

export const isPlaying = () => !audio.paused;
export const startOf = (line) => Math.max(0, line.words[0].seconds[0] - LEAD_IN_SECONDS);

/** The line being sung, or else the next one. */
export const currentLine = () => lines.find((line) => audio.currentTime < line.words.at(-1).seconds[1]);

function unlight() {
  for (const node of shownLine?.nodes ?? []) node.classList.remove("sung", "now");
}

function light() {
  const line = currentLine();
  if (line !== shownLine) {
    unlight();
    shownLine = line;
    singing.replaceChildren(...(line?.text.split(" ") ?? []).flatMap((text) => [element("span", {}, text), " "]));
  }
  const time = audio.currentTime;
  line?.words.forEach(({ seconds: [start, end] }, index) => {
    for (const node of [line.nodes[index], singing.children[index]]) {
      node.classList.toggle("now", start <= time && time < end);
      node.classList.toggle("sung", end <= time);
    }
  });
  singing.classList.toggle("waiting", isPlaying() && audio.readyState < audio.HAVE_FUTURE_DATA);
  cancelAnimationFrame(frame);
  if (isPlaying()) frame = requestAnimationFrame(light);
}

export function playFrom(seconds) {
  audio.currentTime = seconds;
  audio.play().catch(() => {}); // a browser may insist on its own Play button
}

async function fetchSound(seconds, shouldPlay) {
  const wanted = source;
  audio.removeAttribute("src");
  audio.load();
  try {
    const { url } = await ask("file", wanted);
    if (wanted !== source) return;
    audio.src = url;
    if (shouldPlay) playFrom(seconds);
    else audio.currentTime = seconds;
  } catch (error) {
    if (wanted === source) complain(error.message);
  }
}

/** Puts a take in the player, at the line with this index, or else at its start. */
export function load(song, style, drawnLines, lineIndex, shouldPlay) {
  [source, lines, hasRetried] = [{ song, style }, drawnLines, false];
  fetchSound(lines[lineIndex] ? startOf(lines[lineIndex]) : 0, shouldPlay);
  light();
}

for (const event of ["play", "pause", "timeupdate", "seeking", "emptied"]) audio.addEventListener(event, light);
audio.onplaying = () => (hasRetried = false);
audio.onerror = () => {
  // The server keeps only its latest files, and makes any other again when asked.
  if (hasRetried) return complain("the sound could not be played");
  hasRetried = true;
  fetchSound(audio.currentTime, isPlaying());
};

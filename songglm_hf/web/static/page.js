// Which control does what.
import { drawTake } from "./chart.js";
import { byId, element } from "./elements.js";
import { choices, form, ownLyrics, setUpForm, singers, typed } from "./form.js";
import { addStep, canMove, currentStep, move, store } from "./history.js";
import * as player from "./player.js";
import { ask, askAndWait, showProblem } from "./server.js";

const FILES_WITH_PARTS = /\.(midi?|kar|rmi|musicxml|mxl|xml)$/i;

const editor = byId("editor");
const firstWords = byId("first-words");
let drawn = []; // each take's card and lines
let opened = null; // the last song file, and the takes that it gave
let picked = null; // the button and the lines that the editor is open on

const chosenTake = () => currentStep().takes[currentStep().chosen];
const linesOf = (take) => take.blocks.flatMap((block) => block.lines);
const soundRequest = () => ({ song: chosenTake().song, ...singers() });
const fileRequest = (kind) => ({ ...soundRequest(), kind });

function closeEditor() {
  if (picked) picked.button.ariaExpanded = "false";
  picked = null;
  editor.hidden = true;
}

function openEditor(index, button, block, lines) {
  const wasOpen = picked?.button === button;
  closeEditor();
  if (wasOpen) return;
  if (index !== currentStep().chosen) choose(index, lines[0].index, player.isPlaying());
  picked = { button, lines };
  button.ariaExpanded = "true";
  const alike = chosenTake().blocks.filter((other) => other.kind === block.kind && other.lines.length);
  const { lyrics, chords, carry } = editor.elements;
  lyrics.value = lines.map((line) => line.text).join("\n");
  lyrics.rows = Math.min(lines.length, 12);
  chords.value = "";
  carry.parentElement.hidden = !block.kind || alike.length < 2;
  carry.checked = !carry.parentElement.hidden && block.kind === "chorus";
  byId("carry-to").textContent = `In every ${block.kind}`;
  drawn[index].lines[lines.at(-1).index].button.after(editor);
  editor.hidden = false;
  editor.scrollIntoView({ block: "nearest" });
}

async function showScore() {
  const take = chosenTake();
  byId("score").hidden = true;
  if (!byId("sheet").open) return;
  try {
    const { url } = await ask("file", fileRequest("Sheet music (SVG)"));
    if (take === chosenTake()) Object.assign(byId("score"), { src: url, alt: take.about, hidden: false });
  } catch (error) {
    showProblem(error.message);
  }
}

function showRemarks() {
  byId("choices").textContent = currentStep().choices ?? "";
  byId("other-part").hidden = !(opened?.takes === currentStep().takes && FILES_WITH_PARTS.test(opened.file.name));
  byId("notices").replaceChildren(...chosenTake().notices.map((notice) => element("li", {}, notice)));
}

/** A tune without words gets a box for them, in place of the controls that change words. */
function offerFirstWords() {
  const take = chosenTake();
  byId("song").classList.toggle("wordless", !take.hasWords);
  firstWords.hidden = take.hasWords;
  if (take.hasWords) return;
  const lengths = new Intl.ListFormat("en-GB").format(linesOf(take).map((line) => String(line.words.length)));
  byId("line-lengths").textContent = `Write about one syllable for each note. Line by line, the tune has ${lengths} notes.`;
  firstWords.elements.lyrics.value ||= ownLyrics();
}

function choose(index, lineIndex, shouldPlay) {
  const step = currentStep();
  step.chosen = index;
  closeEditor();
  drawn.forEach(({ card }, at) => {
    card.ariaCurrent = byId("tabs").children[at].ariaPressed = String(at === index);
  });
  byId("takes").scrollTo({ left: drawn[index].card.offsetLeft });
  player.load(soundRequest(), drawn[index].lines, lineIndex, shouldPlay);
  showRemarks();
  offerFirstWords();
  showScore();
}

function show(shouldPlay) {
  const step = currentStep();
  const names = step.takes.map((_, index) => `Take ${index + 1}`);
  const switchTo = (index) => {
    // Where the takes differ, or else where the last one had got to; from the first line, the intro too.
    choose(index, step.firstChanged ?? (player.currentLine()?.index || undefined), true);
  };
  byId("song").hidden = false;
  byId("song").append(editor); // out of the card that is about to go
  drawn = step.takes.map((take, index) => drawTake(take, names[index], openEditor.bind(null, index)));
  drawn.forEach(({ card }, index) => (card.firstElementChild.onclick = () => switchTo(index)));
  byId("takes").replaceChildren(...drawn.map(({ card }) => card));
  byId("tabs").replaceChildren(...names.map((name, index) => element("button", { onclick: () => switchTo(index) }, name)));
  byId("note").textContent = step.note;
  byId("undo").disabled = !canMove(-1);
  byId("redo").disabled = !canMove(1);
  choose(step.chosen, step.firstChanged, shouldPlay);
}

/** A song does not record the vocal range that it was composed for, so its step does. */
function advance(result, vocalRange, shouldPlay) {
  const firstChanged = linesOf(result.takes[0]).find((line) => line.isChanged)?.index;
  addStep({ ...result, vocalRange, firstChanged, chosen: 0 });
  show(shouldPlay);
  if (firstChanged === undefined) scrollTo(0, 0);
  else drawn[0].lines[firstChanged].button.scrollIntoView({ block: "nearest" });
  store(typed());
}

async function change(what, details) {
  const { vocalRange } = currentStep();
  const { seed, count } = typed();
  const request = { song: chosenTake().song, what, seed, count, vocal_range: vocalRange, ...details };
  const result = await askAndWait("Composing", "change", request);
  if (result) advance(result, vocalRange, true);
  return result;
}

function changePicked(what) {
  const { lyrics, chords, carry } = editor.elements;
  const lines = picked.lines.map((line) => line.index);
  const isReworded = lyrics.value !== picked.lines.map((line) => line.text).join("\n");
  if (what === "chords" && isReworded && !chords.value.trim()) {
    return showProblem('the words have changed too: press "Same tune, new words" first');
  }
  change(what, { lines, lyrics: isReworded ? lyrics.value : "", chords: chords.value, carry: carry.checked });
}

/** `part` may name the track and the channel to take the tune from. */
async function openFile(file, part = {}) {
  if (file.size > choices.maxBytes) {
    return showProblem(`${file.name} is larger than the limit of ${choices.maxBytes.toLocaleString("en")} bytes`);
  }
  const query = new URLSearchParams({ name: file.name, style: typed().style, ...part });
  const result = await askAndWait("Reading", `open?${query}`, file);
  if (result?.takes) {
    opened = { file, takes: result.takes };
    advance(result, "", false);
  } else if (result) {
    form.elements.lyrics.value = result.lyrics;
  }
}

function goThroughHistory(by) {
  move(by);
  show(player.isPlaying());
}

form.onsubmit = async (event) => {
  event.preventDefault();
  const request = typed();
  const result = await askAndWait("Composing", "compose", request);
  if (result) advance(result, request.vocal_range, true);
};
firstWords.onsubmit = (event) => {
  event.preventDefault();
  change("words", { lyrics: firstWords.elements.lyrics.value });
};
byId("other-part").onsubmit = (event) => {
  event.preventDefault();
  const filledIn = [...new FormData(event.target)].filter(([, value]) => value);
  openFile(opened.file, Object.fromEntries(filledIn));
};
editor.onsubmit = (event) => event.preventDefault();
for (const button of editor.querySelectorAll("button[value]")) button.onclick = () => changePicked(button.value);
byId("from-here").onclick = () => player.playFrom(player.startOf(picked.lines[0]));
byId("close").onclick = () => {
  picked.button.focus();
  closeEditor();
};
byId("undo").onclick = () => goThroughHistory(-1);
byId("redo").onclick = () => goThroughHistory(1);
byId("harmonize").onclick = () => change("chords", { style: byId("new-style").value });
byId("continue").onclick = async () => {
  if (await change("more", { lyrics: byId("more").value })) byId("more").value = "";
};
byId("sheet").ontoggle = showScore;
byId("download").onclick = async () => {
  const file = await askAndWait("Making the file", "file", fileRequest(byId("kind").value));
  if (file) element("a", { href: file.url, download: file.name }).click();
};
byId("open").onclick = () => byId("upload").click();
byId("upload").onchange = ({ target }) => {
  if (target.files.length) openFile(target.files[0]);
  target.value = ""; // so that the same file can be opened again
};
document.onvisibilitychange = () => store(typed());

setUpForm(() => currentStep() && player.changeSound(soundRequest()));
if (currentStep()) show(false);

// Which control does what.
import { drawTake } from "./chart.js";
import { byId, element } from "./elements.js";
import { addStep, canMove, currentStep, move, store, storedForm } from "./history.js";
import * as player from "./player.js";
import { ask, askAndWait, complain } from "./server.js";

const request = byId("request");
const editor = byId("editor");
const choices = await (await fetch("api/choices")).json();
let drawn = []; // each take's card and lines
let picked = null; // the button and the lines that the editor is open on

const typed = () => Object.fromEntries(new FormData(request));
const chosenTake = () => currentStep().takes[currentStep().chosen];
const fileOrder = (kind) => ({ song: chosenTake().song, style: currentStep().style, kind });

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
    const { url } = await ask("file", fileOrder("Sheet music (SVG)"));
    if (take === chosenTake()) Object.assign(byId("score"), { src: url, alt: take.about, hidden: false });
  } catch (error) {
    complain(error.message);
  }
}

function choose(index, lineIndex, shouldPlay) {
  const step = currentStep();
  step.chosen = index;
  closeEditor();
  drawn.forEach(({ card }, at) => {
    card.ariaCurrent = byId("tabs").children[at].ariaPressed = String(at === index);
  });
  byId("takes").scrollTo({ left: drawn[index].card.offsetLeft });
  player.load(chosenTake().song, step.style, drawn[index].lines, lineIndex, shouldPlay);
  showScore();
}

function show(shouldPlay) {
  const step = currentStep();
  const names = step.takes.map((_, index) => `Take ${index + 1}`);
  const switchTo = (index) => {
    // Where the takes differ, or else where the last one had got to; from the first line, the intro too.
    choose(index, step.firstChanged ?? (player.currentLine()?.index || undefined), true);
  };
  byId("stage").hidden = false;
  byId("stage").append(editor); // out of the card that is about to go
  drawn = step.takes.map((take, index) => drawTake(take, names[index], openEditor.bind(null, index)));
  drawn.forEach(({ card }, index) => (card.firstElementChild.onclick = () => switchTo(index)));
  byId("takes").replaceChildren(...drawn.map(({ card }) => card));
  byId("tabs").replaceChildren(...names.map((name, index) => element("button", { onclick: () => switchTo(index) }, name)));
  byId("note").textContent = step.note;
  byId("undo").disabled = !canMove(-1);
  byId("redo").disabled = !canMove(1);
  choose(step.chosen, step.firstChanged, shouldPlay);
}

/** A song does not record its style and voice, so its step does. */
function advance({ takes, note }, { style, voice }, shouldPlay) {
  const firstChanged = takes[0].blocks.flatMap((block) => block.lines).find((line) => line.isChanged)?.index;
  addStep({ takes, note, style, voice, firstChanged, chosen: 0 });
  show(shouldPlay);
  if (firstChanged === undefined) scrollTo(0, 0);
  else drawn[0].lines[firstChanged].button.scrollIntoView({ block: "nearest" });
  store(typed());
}

async function change(what, details) {
  const { style, voice } = currentStep();
  const { seed, count } = typed();
  const order = { song: chosenTake().song, what, seed, count, style, voice, ...details };
  const result = await askAndWait("Composing", "change", order);
  if (result) advance(result, order, true);
  return result;
}

function changePicked(what) {
  const { lyrics, chords, carry } = editor.elements;
  const lines = picked.lines.map((line) => line.index);
  const isReworded = lyrics.value !== picked.lines.map((line) => line.text).join("\n");
  if (what === "chords" && isReworded && !chords.value.trim()) {
    return complain('the words have changed too: press "Same tune, new words" first');
  }
  change(what, { lines, lyrics: isReworded ? lyrics.value : "", chords: chords.value, carry: carry.checked });
}

async function openFile(file) {
  if (file.size > choices.maxBytes) {
    return complain(`${file.name} is larger than the limit of ${choices.maxBytes.toLocaleString("en")} bytes`);
  }
  const result = await askAndWait("Reading", `open?name=${encodeURIComponent(file.name)}`, file);
  if (result?.takes) advance(result, { style: "", voice: "" }, false);
  else if (result) request.elements.lyrics.value = result.lyrics;
}

function goThroughHistory(by) {
  move(by);
  show(player.isPlaying());
}

function fillIn() {
  const options = (values) => values.map((value) => new Option(value, value));
  for (const name of ["style", "key", "meter", "count"]) request.elements[name].append(...options(choices[name]));
  request.elements.style.parentElement.hidden = !choices.style.length;
  byId("voices").prepend(...options(choices.voices));
  for (const [label, kinds] of Object.entries(choices.downloads)) {
    byId("kind").append(element("optgroup", { label }, ...options(kinds)));
  }
  for (const [name, value] of Object.entries({ count: 2, ...storedForm() })) request.elements[name].value = value;
  byId("warning").textContent = choices.warning ? `${choices.warning}. Until then, a plain tone plays the tune.` : "";
  byId("compose").disabled = false;
}

request.onsubmit = async (event) => {
  event.preventDefault();
  const order = { style: "", ...typed() };
  const result = await askAndWait("Composing", "compose", order);
  if (result) advance(result, order, true);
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
byId("harmonize").onclick = () => change("chords", {});
byId("continue").onclick = async () => {
  if (await change("more", { lyrics: byId("more").value })) byId("more").value = "";
};
byId("sheet").ontoggle = showScore;
byId("download").onclick = async () => {
  const file = await askAndWait("Making the file", "file", fileOrder(byId("kind").value));
  if (file) element("a", { href: file.url, download: file.name }).click();
};
byId("open").onclick = () => byId("upload").click();
byId("upload").onchange = ({ target }) => {
  if (target.files.length) openFile(target.files[0]);
  target.value = ""; // so that the same file can be opened again
};
document.onvisibilitychange = () => store(typed());

fillIn();
if (currentStep()) show(false);

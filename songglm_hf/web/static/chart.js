// A take as a card of words under their chords.
import { element } from "./elements.js";

const SINGERS = { female: "female voice", male: "male voice", both: "both voices" };

/** Whether a section is sung by a singer whom its label does not already name. */
function needsSinger({ singer, name, lines }) {
  return singer !== "" && lines.length > 0 && !name.toLowerCase().split(/\W+/).includes(singer);
}

/** Whether a word's last chord may reach over the next word, so that no gap opens between them. */
function mayOverhang([chords, text], next) {
  const isFree = next?.pieces.length === 1 && !next.pieces[0][0];
  return isFree && text !== "" && chords.length < text.length + next.pieces[0][1].length;
}

function drawWord({ pieces }, index, words) {
  const drawn = pieces.map(([chords, text]) =>
    element("span", { className: "piece" }, element("b", {}, chords), element("span", {}, text)),
  );
  const className = mayOverhang(pieces.at(-1), words[index + 1]) ? "word overhang" : "word";
  return element("span", { className }, ...drawn);
}

/** The card, and its lines with their nodes. `onPick` is given a button, its block and its lines. */
export function drawTake(take, name, onPick) {
  const drawnLines = [];

  function pickable(properties, block, lines, ...children) {
    const button = element("button", { ariaExpanded: "false", ...properties }, ...children);
    button.onclick = () => onPick(button, block, lines);
    return button;
  }

  function drawLine(block, line) {
    const nodes = line.words.map(drawWord);
    const number = line.index + 1; // as notices count the lines
    const ariaLabel = take.hasWords ? line.text : `Line ${number}`;
    const button = pickable({ className: "line", ariaLabel }, block, [line], ...nodes);
    button.dataset.number = number;
    button.classList.toggle("changed", line.isChanged);
    drawnLines.push({ ...line, button, nodes });
    return button;
  }

  function drawBlock(block) {
    const heading = block.lines.length
      ? pickable({ className: "label" }, block, block.lines, block.name || (take.hasWords ? "Verse" : "Tune"))
      : element("span", { className: "label" }, block.name || "Intro");
    const singer = needsSinger(block) ? [element("span", { className: "singer" }, SINGERS[block.singer])] : [];
    const bars = block.bars.map((row) => element("p", { className: "bars" }, row));
    const lines = block.lines.map((line) => drawLine(block, line));
    return element("section", {}, heading, ...singer, ...bars, ...lines);
  }

  const heading = element("h2", {}, take.title ? `${name}: ${take.title}` : name);
  const about = element("p", { className: "about" }, take.about);
  const card = element("article", { className: "take", ariaLabel: name }, heading, about, ...take.blocks.map(drawBlock));
  return { card, lines: drawnLines };
}

// The form on which a song is asked for: the lyrics, the style, the voice and the other controls.
import { byId, element } from "./elements.js";
import { storedForm } from "./history.js";

export const form = byId("request");
export const choices = await (await fetch("api/choices")).json();

const fields = form.elements;
const unconfirmedVoices = new Set(choices.voicesToDownload);
let confirmedVoice = "";

/** Every field by its name. */
export const typed = () => ({ ...Object.fromEntries(new FormData(form)), ...singers() });

/** The fields that change how a song sounds, and so also apply to a song that is already composed. */
export const singers = () => ({ voice: confirmedVoice, backing: fields.backing.checked });

/** The lyrics in the box, unless they are the example's. */
export const ownLyrics = () => (fields.lyrics.value === fields.lyrics.defaultValue ? "" : fields.lyrics.value);

const capitalized = (name) => name[0].toUpperCase() + name.slice(1);
const plainOptions = (values) => values.map((value) => new Option(value, value));
const voiceLabel = (name) => capitalized(name) + (unconfirmedVoices.has(name) ? " (a download)" : "");

function showStyleSummary() {
  byId("style-summary").textContent = choices.styleSummaries[fields.style.value] ?? "";
}

/** Takes the voice that is selected. One that has to be downloaded is taken only if the visitor agrees. */
function confirmVoice() {
  const voice = fields.voice.value;
  const question =
    `${capitalized(voice)} is not part of SongGLM. Download this voice from the Hugging Face Hub? ` +
    "It is about 60 MB, and is kept for later songs.";
  if (unconfirmedVoices.has(voice) && !confirm(question)) {
    fields.voice.value = confirmedVoice;
    return false;
  }
  unconfirmedVoices.delete(voice);
  confirmedVoice = voice;
  return true;
}

function addOptions() {
  for (const name of ["key", "meter", "count"]) fields[name].append(...plainOptions(choices[name]));
  for (const name of choices.style) {
    fields.style.append(element("option", { value: name, title: choices.styleSummaries[name] }, capitalized(name)));
    byId("new-style").append(new Option(`in the ${name} style`, name));
  }
  fields.style.parentElement.hidden = !choices.style.length;
  if (!choices.readsMood) fields.mood.options[0].text = "None chosen";
  fields.mood.append(...choices.mood.map((name) => new Option(capitalized(name), name)));
  fields.voice.append(...choices.voice.map((name) => new Option(voiceLabel(name), name)));
  byId("ranges").prepend(...plainOptions(choices.voices));
  for (const [label, kinds] of Object.entries(choices.downloads)) {
    byId("kind").append(element("optgroup", { label }, ...plainOptions(kinds)));
  }
}

function restore({ backing = true, voice = "", ...texts }) {
  for (const [name, value] of Object.entries({ count: 2, ...texts })) fields[name].value = value;
  fields.backing.checked = backing;
  fields.voice.value = confirmedVoice = voice;
  // A control that holds a value is never out of sight.
  const folded = byId("more-controls");
  folded.open = [...folded.querySelectorAll("[name]:not([name=count])")].some((field) => field.value);
}

/** Fills in the form. `onSingersChange` is called when the voice or the backing singers have changed. */
export function setUpForm(onSingersChange) {
  addOptions();
  restore(storedForm());
  showStyleSummary();
  fields.style.onchange = showStyleSummary;
  fields.voice.onchange = () => confirmVoice() && onSingersChange();
  fields.backing.onchange = onSingersChange;
  byId("warning").textContent = choices.warning ? `${choices.warning}. Until then, a plain tone plays the tune.` : "";
  byId("compose").disabled = false;
}

// The steps that Undo and Redo move through. The tab keeps them over a reload.
const MAX_STEPS = 50;
const KEY = "songglm-history-2";

function stored() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY));
  } catch {
    return null; // a framed page may be denied storage
  }
}

let { steps, at, form } = stored() ?? { steps: [], at: -1, form: {} };

export const currentStep = () => steps[at];
export const canMove = (by) => at + by in steps;
export const storedForm = () => form;

export function move(by) {
  if (canMove(by)) at += by;
}

export function addStep(step) {
  steps = [...steps.slice(0, at + 1), step].slice(-MAX_STEPS);
  at = steps.length - 1;
}

/** Stores the form, and as many steps around the current one as there is room for. */
export function store(form) {
  for (const reach of [MAX_STEPS, 5, 0]) {
    const first = Math.max(0, at - reach);
    try {
      return sessionStorage.setItem(KEY, JSON.stringify({ steps: steps.slice(first, at + reach + 1), at: at - first, form }));
    } catch {
      continue;
    }
  }
}

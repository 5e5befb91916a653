// Autosaves in the browser's local storage. A slot holds the text of a scenario file, with its facts under a second key.
const TEXT = 'consensus-lab:autosave:', FACTS = 'consensus-lab:facts:';
const MOST = {edited: 20, unedited: 8};

/** A browser that blocks storage throws on any use of it. */
export function attempt(work, fallback = null) {
  try {
    return work() ?? fallback;
  } catch {
    return fallback;
  }
}

export const newSlot = () => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 8)}`;
export const textOf = slot => attempt(() => localStorage.getItem(TEXT + slot));

/** Without its facts, a slot counts as someone's work. */
export const factsOf = slot => ({saved: 0, edited: true, ...attempt(() => JSON.parse(localStorage.getItem(FACTS + slot)))});

/** Newest first, each as {slot, saved, edited}. */
export function slots() {
  const keys = attempt(() => Object.keys(localStorage), []).filter(key => key.startsWith(TEXT));
  return keys.map(key => key.slice(TEXT.length)).map(slot => ({...factsOf(slot), slot})).sort((a, b) => b.saved - a.saved);
}

export function remove(slot) {
  [TEXT, FACTS].forEach(prefix => attempt(() => localStorage.removeItem(prefix + slot)));
}

export const setFacts = (slot, facts) => attempt(() => localStorage.setItem(FACTS + slot, JSON.stringify(facts)));

/** Returns whether it fitted. To make room it drops examples and copies, never the user's own work. */
export function write(slot, text, facts) {
  const others = slots().filter(other => other.slot !== slot);
  const spare = others.filter(other => !other.edited), work = others.filter(other => other.edited);
  while (!attempt(() => (localStorage.setItem(TEXT + slot, text), true))) {
    if (!spare.length) return false;
    remove(spare.pop().slot);
  }
  setFacts(slot, {...facts, saved: Date.now()});
  [...spare.slice(MOST.unedited), ...work.slice(MOST.edited)].forEach(other => remove(other.slot));
  return true;
}

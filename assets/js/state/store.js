// The one scenario, and its history. Scenarios are never changed in place, so history shares their unchanged parts.
const MOST_STEPS = 200;
const MERGE_MS = 700;

let present = null;
/** `present`, without the slider drag that is under way. */
let settled = null;
let lastEdit = {};
/** During a lesson: the history from before it, and a test of whether the lesson allows an edit. */
let shelved = null, allows = null;
const past = [], future = [], listeners = [], rules = [];

export const scenario = () => present;
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

/**
 * A listener gets {before, live, fresh, fit, hold, notes}: the scenario before; whether a drag is under way; whether this is
 * another network altogether; whether the editor should bring it into view; whether the plots should hold their axes;
 * what the rules changed.
 */
export const subscribe = listener => listeners.push(listener);

/** A rule gets the scenario before an edit, the one after it and a list for notes. It returns the latter, made consistent. */
export const addRule = rule => rules.push(rule);

function show(next, change) {
  const before = present;
  present = next;
  if (!change.live) settled = next;
  listeners.forEach(listener => listener({...change, before}));
}

/** `displaced` is the work that the first scenario takes the place of, if any. */
export function begin(first, displaced) {
  if (displaced) past.push({scenario: displaced, fresh: true, fit: true});
  show(first, {fresh: true, fit: true});
}

export const isVisiting = () => shelved !== null;

/** Goes to a lesson's step, which has a history of its own. */
export function visit(next, allowed) {
  shelved ??= [...past, {scenario: settled, fresh: true, fit: true}];
  [past.length, future.length, allows] = [0, 0, allowed];
  show(next, {fresh: true, fit: true});
}

function unshelve() {
  past.unshift(...(shelved ?? []));
  shelved = allows = null;
}

/** The lesson's scenario stays, and the work from before it is back in the history. Returns that work. */
export function endVisit() {
  const work = shelved?.at(-1).scenario;
  unshelve();
  show(settled, {fresh: true});
  return work;
}

/** Shows an edit without making it a step of the history. */
export function preview(edit) {
  if (present) show(edit(present), {live: true, hold: true});
}

/** One gesture, one step. Quick repeats with the same `merge` key, such as arrow keys on a slider, share a step.
 * A scenario that is `given` by the lesson passes its locks. */
export function commit(edit, {merge, fresh = false, fit = fresh, hold = false, given = false} = {}) {
  if (!present) return;
  const notes = [], edited = edit(present);
  const next = fresh || given ? edited : rules.reduce((scenario, rule) => rule(settled, scenario, notes), edited);
  if (next === settled) return;
  if (fresh) unshelve();
  if (allows && !given && !allows(settled, next)) return show(settled, {hold: true});
  const merges = merge && merge === lastEdit.merge && performance.now() - lastEdit.at < MERGE_MS;
  if (!merges) past.push({scenario: settled, fresh, fit});
  if (past.length > MOST_STEPS) past.shift();
  future.length = 0;
  lastEdit = {merge, at: performance.now()};
  show(next, {fresh, fit, hold, notes});
}

/** Ends a drag. One that ends where it began leaves no step. */
export function settle() {
  const moved = ['epsilon', 'tau'].some(name => present[name] !== settled[name]) || JSON.stringify(present.model) !== JSON.stringify(settled.model);
  if (moved) commit(scenario => scenario, {hold: true});
  else show(settled, {hold: true});
}

function travel(from, to) {
  const step = from.pop();
  if (!step) return;
  to.push({...step, scenario: settled});
  lastEdit = {};
  show(step.scenario, {fresh: step.fresh, fit: step.fit});
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

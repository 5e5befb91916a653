// Keeps the scenario across reloads. Each tab writes only to a slot of its own, and takes a new one for each network
// that it opens, so that neither another tab nor a link can overwrite anything.
import {commitTyping} from '../dom.js';
import {showError} from '../messages.js';
import * as store from '../store.js';
import {attempt, factsOf, newSlot, setFacts, slots, textOf, write} from './slots.js';

const TAB = 'consensus-lab:tab';
const QUIET_MS = 250;

/** The slot that each scenario was last in, for undo to go back to. */
const homes = new WeakMap();
/** Lists of agents and links as an example gave them, and whole scenarios that another slot holds too. */
const replaceable = new WeakSet();

export const markExample = ({agents, links}) => replaceable.add(agents).add(links);
const isExample = ({agents, links}) => replaceable.has(agents) && replaceable.has(links);
const isWork = scenario => !replaceable.has(scenario) && !isExample(scenario);

/** `aside` if the slot holds work within a lesson. The tab's own autosave stays what it was before that. */
let slot = newSlot(), pending = null, aside = false, timer = 0, warned = false;
/** {slot, open} as this tab last left it. A duplicated tab inherits it while it still says open. */
let mine = attempt(() => JSON.parse(sessionStorage.getItem(TAB)));
const inherited = mine?.open;

function remember(facts) {
  mine = {...mine, ...facts};
  attempt(() => sessionStorage.setItem(TAB, JSON.stringify(mine)));
}

/** This tab's autosave, else the newest of any tab. */
export function lastWork() {
  const reloaded = textOf(mine?.slot) !== null, source = reloaded ? mine.slot : slots()[0]?.slot;
  return {source, reloaded, text: textOf(source)};
}

/** Go on in the slot that the work came from, if no other tab may be using it. */
export function resume({source, reloaded}, scenario) {
  if (factsOf(source).example) markExample(scenario);
  if (reloaded && !inherited) homes.set(scenario, source);
  else replaceable.add(scenario);
}

/** Keeps an unreadable autosave from being dropped to make room. */
export const preserve = ({source}) => setFacts(source, {...factsOf(source), edited: true});

export function flush() {
  clearTimeout(timer);
  if (!pending) return;
  const text = JSON.stringify(pending), facts = {edited: isWork(pending), example: isExample(pending)};
  pending = null;
  if (write(slot, text, facts)) {
    if (!aside) remember({slot});
    warned = false;
  } else if (!warned && !slots().some(other => textOf(other.slot) === text)) {
    warned = true;
    const remedy = 'Use Export to save a file, or make room under Import, Recent work.';
    showError(`The browser's storage is full or blocked, so a reload would lose this work. ${remedy}`, 'Not autosaved');
  }
}

export function startAutosave() {
  remember({open: true});
  store.subscribe(({fresh, live}) => {
    if (live) return;
    const now = store.scenario();
    if (fresh) {
      flush();
      slot = homes.get(now) ?? newSlot();
    }
    aside = store.isVisiting();
    if (aside && !isWork(now)) return;
    if (!aside) homes.set(now, slot);
    pending = now;
    clearTimeout(timer);
    timer = setTimeout(flush, QUIET_MS);
  });
  const leave = () => {
    if (textOf(slot) === null && !aside) pending = store.scenario(); // Another tab made room.
    flush();
  };
  document.addEventListener('visibilitychange', () => document.hidden && leave());
  window.addEventListener('pagehide', () => {
    commitTyping();
    leave();
    remember({open: false});
  });
  window.addEventListener('pageshow', ({persisted}) => {
    if (persisted) slot = newSlot(); // Back from the history, where a later page may have taken the slot over.
    remember({open: true});
  });
}

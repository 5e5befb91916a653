// Which cards are in sight, and where: all of them, a lesson's choice, a projector's two, or one that fills the screen.
import {onAction} from '../base/actions.js';
import {all, byId} from '../base/dom.js';
import {readMagnification} from '../base/magnify.js';
import {panels, viewsChanged} from './plots.js';

/** Grid areas beside the left column, by the number of cards. The drawing wants height, and plots width. */
const AREAS = {
  plots: [['2/2/4/4'], ['2/2/3/4', '3/2/4/4'], ['2/2/3/4', '3/2', '3/3'], ['2/2', '2/3', '3/2', '3/3']],
  // Being out of flow, the drawing needs its end lines.
  editor: [['2/2/4/4'], ['2/2/4/3', '2/3/4/4'], ['2/2/4/3', '2/3', '3/3'], ['2/2/3/3', '2/3', '3/2', '3/3']],
};
const roomy = matchMedia('(width >= 1400px) and (height >= 850px)'), short = matchMedia('(width >= 900px) and (height < 700px)');
const listeners = [];

/** The cards that a lesson shows, and the enlarged one. */
let staged = null, enlarged = null, presenting = false;

export const onStage = listener => listeners.push(listener);
export const isPresenting = () => presenting;
export const enlargedCard = () => enlarged;
export const cards = () => all('[data-card]').map(card => card.dataset.card);

/** The card that holds a panel's name, or undefined. A view's name also chooses that view. */
export function reveal(name) {
  if (['network', 'vehicles'].includes(name)) return 'editor';
  const [card, panel] = [...panels].find(([, {tabs}]) => tabs.some(tab => tab.dataset.view === name)) ?? [];
  panel?.choose(name);
  return card ?? cards().find(each => each === name);
}

/** Null shows everything again. */
export function showPanels(names) {
  staged = names && names.map(reveal).sort((a, b) => (b === 'editor') - (a === 'editor'));
  const shrinks = staged && enlarged; // A step's text must be seen.
  if (shrinks) enlarged = null;
  arrange(shrinks);
}

export function enlarge(card) {
  enlarged = card;
  arrange(true);
}

export function setPresenting(on) {
  presenting = on;
  arrange(true);
}

/** The browser may refuse, and the page then fills its window. */
function followFullScreen() {
  const wanted = (presenting || enlarged) && !byId('lab').classList.contains('embedded');
  if (wanted && !document.fullscreenElement) document.documentElement.requestFullscreen?.().catch(() => {});
  if (!wanted && document.fullscreenElement) document.exitFullscreen().catch(() => {});
}

function arrange(asked) {
  const placed = staged ?? (presenting && !roomy.matches ? ['trajectories', 'map'] : null);
  const areas = placed && AREAS[placed[0] === 'editor' || short.matches ? 'editor' : 'plots'][placed.length - 1];
  Object.entries({staged, enlarged, presenting}).forEach(([name, on]) => byId('lab').classList.toggle(name, Boolean(on)));
  for (const card of all('[data-card]')) {
    const name = card.dataset.card, place = placed?.indexOf(name) ?? -1;
    card.hidden = enlarged ? name !== enlarged : Boolean(placed) && place < 0 && (name !== 'editor' || Boolean(staged));
    card.classList.toggle('placed', place >= 0 && !enlarged);
    card.style.setProperty('--area', areas?.[place] ?? '');
    card.style.order = place > 0 ? place : ''; // Where the cards stack.
    card.querySelector('[data-action="enlarge"]').ariaPressed = name === enlarged;
  }
  readMagnification();
  if (asked) followFullScreen();
  listeners.forEach(listener => listener());
  viewsChanged();
}

export function startStage() {
  onAction('enlarge', button => enlarge(enlarged ? null : button.closest('[data-card]').dataset.card));
  window.addEventListener('resize', () => readMagnification() && arrange());
  roomy.addEventListener('change', () => presenting && arrange());
  short.addEventListener('change', () => arrange());
  // Full screen takes the Escape key for itself.
  document.addEventListener('fullscreenchange', () => {
    if (document.fullscreenElement || !enlarged) return;
    enlarged = null;
    arrange();
  });
}

// Puts frames on screen: the moving part of one during a drag, and the whole of one at rest.
import {showRanges, showUnstable} from '../controls/controls.js';
import {byId} from '../base/dom.js';
import {decorate} from '../editor/elements.js';
import {paintLive, restAt, setBehind, takeAnswer} from './live-picture.js';
import {showChips, takeOffers} from '../controls/model.js';
import {showChoices} from '../results/choices.js';
import {panels} from '../results/plots.js';
import * as store from '../state/store.js';
import {announce, showVerdict} from '../results/verdict.js';

let nextPaint = null, nextAnswer = null, rangesFit = false;
/** Whether a drag has painted since the last whole frame. A preview that is solved later must not paint over that frame. */
let isLive = false;

store.subscribe(({fresh}) => fresh && (rangesFit = false));

/** With a live frame or, when a slider has moved, without one. The next request goes out while this waits for the display. */
export function paintSoon(frame) {
  isLive = true;
  nextPaint ??= requestAnimationFrame(paintNow);
  nextAnswer = frame ?? nextAnswer;
}

const paintAgain = () => isLive && paintSoon();

function paintNow() {
  if (nextAnswer) takeAnswer(nextAnswer);
  paintLive(paintAgain);
  if (nextAnswer) showAnswer(nextAnswer);
  nextPaint = nextAnswer = null;
}

export function showBehind(behind) {
  if (byId('lab').classList.contains('behind') === behind) return;
  byId('lab').classList.toggle('behind', behind);
  setBehind(behind);
  if (behind) paintAgain();
}

function showAnswer(frame) {
  showVerdict(frame.verdict);
  showChips(frame.chips);
  showUnstable(frame.unstable);
}

/** The verdict of a large network, ahead of its plots. */
export function showBrief({verdict, editor}) {
  showVerdict({...verdict, data: undefined});
  decorate(editor);
}

/** Resolves when Plotly has drawn. The rest is on screen at once. */
export function draw(frame, scenario) {
  cancelAnimationFrame(nextPaint);
  nextPaint = nextAnswer = null;
  isLive = false;
  restAt(frame, scenario);
  // Rough ranges stand in for a new network only, so that sliders do not jump about while one is being drawn.
  const {epsilon, tau, ...others} = frame.ranges ?? {};
  if (frame.ranges) showRanges(frame.survey.gain || !rangesFit ? frame.ranges : others);
  rangesFit ||= Boolean(frame.survey?.gain);
  Object.assign(byId('lab').dataset, {across: frame.across ?? 'epsilon', flock: frame.flock ?? false});
  panels.forEach((panel, name) => showChoices(panel.card, frame.choices?.[name]));
  if (frame.offers) takeOffers(frame.offers);
  decorate(frame.editor);
  showAnswer(frame);
  announce();
  return Promise.all([...panels].map(([name, panel]) => panel.draw(frame.figures[name], frame.views?.[name], frame.summaries?.[name], frame.recovered)));
}

// The page's frame loop: connects the state machine of loop.js to the scenario, the server, the buttons and the plots.
import {onAction} from '../base/actions.js';
import {limits} from '../base/checks.js';
import {byId} from '../base/dom.js';
import {clamp} from '../base/numbers.js';
import {onTheme, theme} from '../base/theme.js';
import {isModelOpen, revealModel, startModel} from '../controls/model.js';
import {viewOptions} from '../results/choices.js';
import {chosenViews, hiddenPanels, onView} from '../results/plots.js';
import {showBusy, showStopped, showTrouble} from '../results/verdict.js';
import {post} from '../server/server.js';
import {onSelection, picked} from '../state/selection.js';
import * as store from '../state/store.js';
import {sameEigenvalues, sameSettings, sameSetup} from './changes.js';
import {previewsCurves} from './live-picture.js';
import {FrameLoop} from './loop.js';
import {withRepeats} from './repeats.js';
import {draw, paintSoon, showBehind, showBrief} from './showing.js';
import {followSurvey, pauseSurvey, startSurvey, surveyAsked} from './survey.js';

/** @import {Scenario} from './changes.js' */
/** @import {Display, Frame, Source} from './loop-types.d.ts' */

/** @type {number | null} The time span of the plots, in seconds. Null fits it to the run. */
let horizon = null;
/** @type {number | null} The span that a lesson's step chose, to which Refit goes back. */
let usualHorizon = null;
/** Whether the user has asked for a large network's error estimate. The wish holds until the eigenvalues change. */
let confirming = false;
/** @type {((frame: Frame) => void)[]} */
const frameListeners = [];
/** @type {(() => void)[]} */
const verdictListeners = [];

const page = () => /** @type {HTMLElement} */ (byId('lab'));

/** @type {Source} */
const source = {
  scenario: store.scenario,
  fields: () => ({
    ...setting(),
    theme: theme(),
    views: chosenViews(),
    hidden: hiddenPanels(),
    horizon,
    picked: picked(),
    previewed: previewsCurves(),
    confirm: confirming,
    survey: surveyAsked(),
  }),
  isLarge: () => store.scenario().agents.length > limits().curves,
};

/** @type {Display} */
const display = {
  changed: pauseSurvey,
  showStale: stale => page().classList.toggle('stale', stale),
  showBehind,
  showWork(work) {
    if (page().dataset.work !== work) page().dataset.work = work;
    if (work === 'stopped') showStopped();
  },
  showComputing: showBusy,
  showVerdict: showBrief,
  showFailure(error, retrying) {
    if (retrying) return showTrouble(error.message, 'Your work is safe in this tab. Trying again…');
    showTrouble('This cannot be computed.', `${error.message} Your work is unchanged.`);
    revealModel();
  },
  paint: paintSoon,
  draw(frame, scenario) {
    page().classList.toggle('refittable', horizon !== usualHorizon);
    return draw(frame, scenario);
  },
  decided() {
    for (const listener of verdictListeners) listener();
  },
  settled(frame, scenario) {
    display.decided();
    for (const listener of frameListeners) listener(frame);
    followSurvey(frame.survey, scenario, loop.token, setting()).then(more => more && refresh());
  },
};

const loop = new FrameLoop({
  source,
  display,
  send: (body, signal) => withRepeats(whole => post('frame', whole, signal), body),
  clock: {now: () => performance.now(), after: (milliseconds, run) => setTimeout(run, milliseconds)},
});

export const shownAxes = () => loop.axes;
export const shownToken = () => loop.token;

/** The settings, as the server's routes take them. */
export function setting() {
  const {epsilon, tau, model} = store.scenario();
  return {epsilon, tau, model, couplings: isModelOpen(), options: viewOptions()};
}

/**
 * Sets the time span of the plots until another scenario is opened.
 * @param {number | null} span In seconds. Null fits the span to the run.
 */
export function setHorizon(span) {
  usualHorizon = span;
  refit(span);
}

/**
 * Tells `listener` of each whole frame that is for the present scenario.
 * @param {(frame: Frame) => void} listener
 */
export const onFrame = listener => frameListeners.push(listener);

/**
 * Tells `listener` when the present scenario has its verdict, which on a crowded server comes before the whole frame.
 * @param {() => void} listener
 */
export const onVerdict = listener => verdictListeners.push(listener);

export function startFrames() {
  store.subscribe(onChange);
  onTheme(() => loop.restart());
  onView(() => loop.restart());
  onAction('shorter', () => scaleHorizon(0.5));
  onAction('longer', () => scaleHorizon(2));
  onAction('refit', () => refit(usualHorizon));
  onAction('confirm', () => setConfirming(true));
  onAction('cancel', () => (confirming ? setConfirming(false) : loop.stop()));
  onAction('resume', () => loop.restart());
  // Only some of a large network's curves are drawn, and those of the selected agents must be among them.
  onSelection(() => source.isLarge() && loop.axes && !loop.dragging && refresh());
  startModel(refresh);
  startSurvey(refresh);
}

/** @param {{before: Scenario, live?: boolean, fresh?: boolean, hold?: boolean}} change As `store.subscribe` gives it. */
function onChange({before, live = false, fresh, hold}) {
  const now = store.scenario();
  const released = loop.dragging && !live;
  loop.dragging = live;
  if (fresh || !sameEigenvalues(before, now)) confirming = false;
  if (fresh) horizon = usualHorizon = null;
  if (fresh || !sameSetup(before, now)) {
    loop.token = null;
    refit(horizon);
  } else if (released || !sameSettings(before, now)) {
    if (hold) loop.update();
    else refit(horizon);
  }
}

/** Asks for a whole frame without dimming the picture, which is still right and only gains something. */
function refresh() {
  loop.restart({quiet: true});
}

/**
 * Asks for a whole frame with new axes.
 * @param {number | null} span
 */
export function refit(span) {
  horizon = span;
  loop.axes = null;
  loop.restart();
}

/** @param {number} factor */
function scaleHorizon(factor) {
  refit(clamp(factor * (horizon ?? loop.axes?.horizon ?? 10), 1e-100, 1e100));
}

/** @param {boolean} wanted */
function setConfirming(wanted) {
  confirming = wanted;
  loop.restart();
}

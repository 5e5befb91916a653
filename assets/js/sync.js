// Keeps the picture in step with the scenario. One request is in flight at a time, and the next asks only for the
// newest state, so frames arrive in order and never queue. A request that an edit has made useless is abandoned.
import {onAction} from './actions.js';
import {showRanges, showUnstable} from './controls.js';
import {byId, pause} from './dom.js';
import {decorate} from './editor/elements.js';
import {clamp} from './numbers.js';
import {chosenViews, onView, panels} from './plots.js';
import {Unreachable, postAbout} from './server.js';
import * as store from './store.js';
import {followSurvey} from './survey.js';
import {onTheme, theme} from './theme.js';
import {showBusy, showTrouble, showVerdict} from './verdict.js';

const RETRY_MS = 1500;
const PATIENCE_MS = 1000;

/** What the last frame at rest gave, for later requests to build on. */
let token = null, axes = null;
/** The time span that the user chose, if any. */
let horizon = null;
let dragging = false, wanted = false, running = false, rangesFit = false, wholeFrameDue = true;
let flight = new AbortController(), surveying = new AbortController();
let nextPaint = null;

export const shownAxes = () => axes;

export function startSync() {
  store.subscribe(onChange);
  onTheme(restart);
  onView(restart);
  const span = factor => () => refit(clamp(factor * (horizon ?? axes?.horizon ?? 10), 1e-100, 1e100));
  onAction('shorter', span(0.5));
  onAction('longer', span(2));
  onAction('refit', () => refit(null));
}

function onChange({before, live = false, fresh, hold}) {
  const now = store.scenario(), released = dragging && !live;
  dragging = live;
  if (fresh) [horizon, rangesFit] = [null, false];
  if (fresh || !sameSetup(before, now)) {
    token = null;
    refit(horizon);
  } else if (released || before.epsilon !== now.epsilon || before.tau !== now.tau) {
    if (hold) request();
    else refit(horizon);
  }
}

/** Positions are left out: moving an agent changes no result. */
function sameSetup(a, b) {
  const same = (agent, i) => ['name', 'state', 'surplus'].every(field => agent[field] === b.agents[i][field]);
  return a.links === b.links && (a.agents === b.agents || (a.agents.length === b.agents.length && a.agents.every(same)));
}

function refit(span) {
  [horizon, axes] = [span, null];
  restart();
}

function restart() {
  flight.abort();
  wholeFrameDue = true;
  request();
}

async function request() {
  if (!store.scenario()) return;
  wanted = true;
  surveying.abort();
  if (!dragging) byId('lab').classList.add('stale');
  if (running) return;
  running = true;
  while (wanted) {
    wanted = false;
    flight = new AbortController();
    await fetchFrame(flight.signal);
  }
  running = false;
}

async function fetchFrame(signal) {
  const scenario = store.scenario(), live = dragging && !wholeFrameDue && axes !== null;
  const {epsilon, tau} = scenario;
  const patience = live ? 0 : setTimeout(() => showBusy(scenario), PATIENCE_MS);
  try {
    const body = {epsilon, tau, live, theme: theme(), views: chosenViews(), axes, horizon};
    const frame = await postAbout('frame', scenario, token, body, signal).finally(() => clearTimeout(patience));
    if (signal.aborted) return;
    token = frame.token;
    if (live) paintSoon(frame);
    else await draw(frame, scenario);
  } catch (error) {
    if (signal.aborted) return;
    byId('lab').classList.add('stale');
    const retry = error instanceof Unreachable;
    showTrouble(error.message, retry ? 'Your work is safe in this tab. Trying again…' : 'Your network is unchanged.');
    if (!retry) return;
    wanted = wholeFrameDue = true;
    await pause(RETRY_MS);
  }
}

/** The next request goes out while this frame waits for the display. */
function paintSoon(frame) {
  if (!nextPaint) requestAnimationFrame(paintNow);
  nextPaint = frame;
}

function paintNow() {
  if (!nextPaint) return;
  panels.forEach((panel, name) => panel.paint(nextPaint.figures[name]));
  showAnswer(nextPaint);
  nextPaint = null;
}

function showAnswer(frame) {
  showVerdict(frame.verdict);
  showUnstable(frame.unstable);
  if (dragging || !wanted) byId('lab').classList.remove('stale');
}

async function draw(frame, scenario) {
  [axes, nextPaint, wholeFrameDue] = [frame.axes ?? null, null, false];
  // Rough ranges stand in for a new network only, so that sliders do not jump about while one is being drawn.
  if (frame.ranges && (frame.surveyed || !rangesFit)) showRanges(frame.ranges);
  rangesFit ||= frame.surveyed;
  byId('lab').classList.toggle('refittable', Boolean(frame.refit) || horizon !== null);
  decorate(frame.editor);
  showAnswer(frame);
  const drawn = Promise.all([...panels].map(([name, panel]) => panel.draw(frame.figures[name])));
  if (!wanted && Object.values(frame.figures).includes(null)) {
    surveying = new AbortController();
    followSurvey(scenario, token, surveying.signal).then(done => done && restart());
  }
  await drawn;
}

// Playback (components/playback/player.py): its clock and its controls. The server computes a film, and the browser shows it.
import {onAction} from '../base/actions.js';
import {all, byId, create, setText} from '../base/dom.js';
import {showTab} from '../base/tabs.js';
import {showError} from '../base/messages.js';
import {rounded} from '../base/numbers.js';
import {panels} from '../results/plots.js';
import {postAbout} from '../server/server.js';
import {eventsOf} from '../state/events.js';
import {select} from '../state/selection.js';
import * as store from '../state/store.js';
import {onFrame, refit, setting, shownAxes, shownToken} from '../frames/page-loop.js';
import {theme} from '../base/theme.js';
import {Film} from './film.js';
import {drawShove, isHolding, meddlingHint, startMeddling} from './meddling.js';
import {clearedPen} from './pen.js';
import {drawTanks} from './tanks.js';
import {markEdges} from './traffic.js';
import {drawVehicles, vehicleAt} from './vehicles.js';

/** At 1×, the plots' time span takes this long, be it milliseconds or years. */
const SECONDS = 10;
const SPEEDS = [1, 2, 4, 0.25, 0.5];
const STEPS = 500;
/** Where motion is unwelcome, the run is shown as this many stills, and never starts by itself. */
const STILLS = 10, calm = matchMedia('(prefers-reduced-motion: reduce)');

/** `view` is null while playback is closed. `share` is how much of the time span has passed. */
let view = null, film = null, playing = false, share = 0, speed = 0;
let cy, scrubber, flight = new AbortController(), askedFor = '', tick = 0, lastTick = null;
/** After the events have changed, the time at which the clock waits for the new film. */
let waitsAt = null;

export function openPlayback({view: wanted, run}) {
  [share, waitsAt] = [0, null];
  setView(wanted);
  setPlaying(run && !calm.matches);
  if (!byId('lab').classList.contains('stale')) load();
}

export function closePlayback() {
  flight.abort();
  [film, askedFor, waitsAt] = [null, '', null];
  setPlaying(false);
  setView(null);
}

export function togglePlay() {
  if (byId('lab').classList.contains('veiled') || !store.scenario()?.agents.length) return;
  const fromOpener = document.activeElement === byId('player');
  if (!view) openPlayback({view: byId('lab').dataset.flock === 'true' ? 'vehicles' : 'graph'});
  if (share >= 1) share = 0;
  setPlaying(!playing);
  if (fromOpener) byId('play').focus();
}

function setView(name) {
  view = name;
  if (view) showTab('graph');
  if (view) select();
  cy.autoungrabify(Boolean(view)).autounselectify(Boolean(view));
  markEdges(cy);
  byId('lab').dataset.playback = view ?? '';
  byId('film').hidden = !view;
  all('[data-action="playback-view"]').forEach(button => (button.ariaPressed = button.dataset.value === view));
  show();
}

function setPlaying(on) {
  playing = Boolean(on);
  byId('play').ariaLabel = playing ? 'Pause' : 'Play';
  lastTick = null;
  cancelAnimationFrame(tick);
  if (playing) tick = requestAnimationFrame(advance);
}

const filmTime = (shown = share) => waitsAt ?? (film ? Math.min(shown * film.horizon, film.end) : 0);

function advance(now) {
  if (film && waitsAt === null && !isHolding()) share = Math.min(share + (Math.min(now - (lastTick ?? now), 250) / 1000 / SECONDS) * SPEEDS[speed], 1);
  if (film && share * film.horizon > film.end) share = 1;
  lastTick = now;
  if (share >= 1 && waitsAt === null) setPlaying(false);
  else tick = requestAnimationFrame(advance);
  show();
}

async function load() {
  const scenario = store.scenario();
  if (!scenario?.agents.length) return scenario && closePlayback();
  const body = {...setting(), axes: shownAxes(), theme: theme()}, question = JSON.stringify([body, shownToken()]);
  if (question === askedFor) return;
  flight.abort();
  askedFor = question;
  const {signal} = (flight = new AbortController());
  try {
    film = new Film(await postAbout('film', scenario, shownToken(), body, signal));
    if (waitsAt !== null) [share, waitsAt] = [Math.min((waitsAt / film.horizon) * (1 + 1e-12), 1), null];
    show();
  } catch (error) {
    if (signal.aborted) return;
    closePlayback();
    showError(error.message, 'This run cannot be played');
  }
}

function show() {
  const shown = playing && calm.matches ? Math.floor(share * STILLS) / STILLS : share;
  const time = filmTime(shown), clock = `${rounded(time).toLocaleString('en', {maximumSignificantDigits: 3})} s`;
  panels.get('trajectories').showCursor(view && film ? time : null);
  if (!view) return;
  scrubber.value = shown * STEPS;
  scrubber.ariaValueText = clock;
  setText(byId('clock'), clock);
  byId('film').dataset.time = film ? time : '';
  const sheet = clearedPen(byId('film'));
  setText(byId('film-key'), film?.key[view] ?? '\u00a0');
  setText(byId('film-hint'), byId('model-opener').disabled || !store.scenario() ? '' : meddlingHint(view));
  byId('canvas').ariaDescription = view === 'vehicles' && film ? film.outcome : null;
  if (film) (view === 'graph' ? drawTanks : drawVehicles)(sheet, film, time, cy);
  drawShove(sheet);
}

export function startPlayback(instance) {
  cy = instance;
  scrubber = byId('scrub').appendChild(create('input', {type: 'range', min: 0, max: STEPS, value: 0}, {'aria-label': 'Time'}));
  scrubber.oninput = () => {
    [share, waitsAt] = [scrubber.value / STEPS, null];
    setPlaying(false);
    show();
  };
  onAction('play', togglePlay, 'p');
  onAction('playback-view', ({dataset}) => setView(dataset.value));
  onAction('close-playback', () => (closePlayback(), byId('player').focus()));
  onAction('speed', button => setText(button, `${SPEEDS[(speed = (speed + 1) % SPEEDS.length)]}×`));
  onFrame(() => view && load());
  store.subscribe(({fresh, before}) => {
    if (!view) return;
    if (fresh || before.agents.length !== store.scenario().agents.length) [film, share, waitsAt] = [null, 0, null];
    else if (film && eventsOf(before) !== eventsOf(store.scenario())) waitsAt = filmTime();
    else return;
    flight.abort();
    askedFor = '';
    show();
  });
  startMeddling(cy, {
    now: () => (view && film && waitsAt === null && !byId('model-opener').disabled ? {view, film, time: filmTime()} : null),
    vehicleAt: point => vehicleAt({width: byId('film').clientWidth, height: byId('film').clientHeight}, film, filmTime(), point),
    redraw: show,
    goOnFrom(time) {
      waitsAt = time;
      // The film keeps its pace, unless too little of it would be left.
      refit(time < 0.6 * film.horizon ? film.horizon : rounded(time + 0.7 * film.horizon, 2));
      if (share >= 1 && !calm.matches) setPlaying(true);
    },
  });
  cy.on('render', () => view && !playing && show());
  new ResizeObserver(() => view && show()).observe(byId('film'));
}

// Gestures during playback. Each adds an event at the moment on the clock, and the run goes on from there.
import {faultOf} from '../base/checks.js';
import {byId} from '../base/dom.js';
import {magnification} from '../base/magnify.js';
import {showError} from '../base/messages.js';
import {formatNumber, rounded} from '../base/numbers.js';
import {indexOf} from '../editor/elements.js';
import {addEvents} from '../state/events.js';
import {sendsPackets} from '../state/packets.js';
import * as store from '../state/store.js';
import {stroke, TURN, write} from './pen.js';

/**
 * @import {RunEvent} from '../state/events.js'
 * @import {Cytoscape} from '../editor/scrolling.js'
 * @import {Point, Sheet, Traffic} from './traffic.js'
 *
 * @typedef {object} Player
 * @property {() => {view: string, time: number, film: {traffic: Traffic, spans: {x: number[]}}} | null} now
 *   Null unless the film of the present scenario is on screen.
 * @property {(point: Point) => {agent: number, place: Point, perPixel: number} | null} vehicleAt
 * @property {() => void} redraw
 * @property {(time: number) => void} goOnFrom
 */

/** On the graph, a drag of this length shoves an agent by the height of the plot. */
const FULL_DRAG_PIXELS = 160;
/** A shorter drag is a click. */
const LEAST_DRAG_PIXELS = 8;

/** @type {{agent: number, from: Point, to: Point, pressed: Point, perPixel: number, isVehicle: boolean} | null} */
let held = null;

/** While an agent is held, the clock stands still. */
export const isHolding = () => held !== null;

/** @param {string | null} view */
export function meddlingHint(view) {
  if (view !== 'graph') return 'Drag a vehicle sideways to shove it.';
  return sendsPackets(store.scenario())
    ? 'Click to cut a link or mute an agent. Drag to shove.'
    : 'Click a link to cut it. Drag an agent to shove it.';
}

/**
 * @param {Cytoscape} cy
 * @param {Player} player
 */
export function startMeddling(cy, player) {
  const film = /** @type {HTMLElement} */ (byId('film'));
  /** @param {PointerEvent} event */
  const pointOf = ({clientX, clientY}) => {
    const box = film.getBoundingClientRect();
    return {x: clientX - box.left, y: clientY - box.top};
  };

  cy.on('tap', 'edge', (/** @type {Cytoscape} */ {target: edge}) => {
    const now = player.now();
    if (now?.view !== 'graph') return;
    const {removed, silent} = now.film.traffic.down(now.time);
    const action = removed.has(edge.id()) || silent.has(edge.id()) ? 'restore' : 'remove';
    add(player, {action, agent: nameOf(indexOf(edge.source())), to: nameOf(indexOf(edge.target()))});
  });
  cy.on('tapstart', 'node', (/** @type {Cytoscape} */ {target: node, renderedPosition: pressed, originalEvent}) => {
    const now = player.now();
    if (now?.view !== 'graph' || originalEvent.button) return;
    const [low, high] = now.film.spans.x;
    const from = node.renderedPosition();
    held = {
      agent: indexOf(node),
      from,
      to: pressed,
      pressed,
      perPixel: (high - low) / FULL_DRAG_PIXELS,
      isVehicle: false,
    };
    cy.panningEnabled(false);
  });
  film.addEventListener('pointerdown', event => {
    const pressed = pointOf(event);
    const found = event.button === 0 && player.now() && player.vehicleAt(pressed);
    if (found) held = {...found, from: found.place, to: pressed, pressed, isVehicle: true};
  });
  window.addEventListener('pointermove', event => {
    if (!held) return;
    held.to = pointOf(event);
    player.redraw();
  });
  for (const type of ['pointerup', 'pointercancel']) {
    window.addEventListener(type, () => {
      if (!held) return;
      const {agent, pressed, to, isVehicle} = held;
      const amount = shove();
      const isClick = !isVehicle && Math.hypot(to.x - pressed.x, to.y - pressed.y) < LEAST_DRAG_PIXELS;
      held = null;
      setTimeout(() => cy.panningEnabled(true));
      if (type === 'pointerup' && amount) add(player, {action: 'shift', agent: nameOf(agent), amount});
      else if (type === 'pointerup' && isClick) toggleSilence(cy, player, agent);
      player.redraw();
    });
  }
}

/**
 * Draws the shove that letting go would give.
 * @param {Sheet & {width: number, font: string}} sheet
 */
export function drawShove(sheet) {
  const amount = shove();
  if (!held || !amount) return;
  const {pen} = sheet;
  const {from, to} = held;
  const size = magnification();
  stroke(pen, sheet.ink, 2.5 * size, () => {
    pen.moveTo(from.x, from.y);
    pen.lineTo(to.x, to.y);
  });
  stroke(pen, sheet.ink, 5 * size, () => pen.arc(to.x, to.y, 2.5 * size, 0, TURN));
  const text = `${amount > 0 ? '+' : '−'}${formatNumber(Math.abs(amount))}`;
  write(sheet, text, to.x, Math.max(to.y - 24 * size, 10), 17 * size, sheet.ink);
}

/** Up or to the right adds to the state. A vehicle's state is its place across. */
function shove() {
  if (!held) return 0;
  const across = held.to.x - held.pressed.x;
  const up = held.isVehicle ? 0 : held.pressed.y - held.to.y;
  const pixels = Math.abs(up) > Math.abs(across) ? up : across;
  return Math.abs(pixels) < LEAST_DRAG_PIXELS ? 0 : rounded(pixels * held.perPixel, 2);
}

/** @param {number} agent */
const nameOf = agent => store.scenario().agents[agent].name;

/**
 * @param {Cytoscape} cy
 * @param {Player} player
 * @param {number} agent
 */
function toggleSilence(cy, player, agent) {
  const now = player.now();
  const edges = cy.nodes(`[index = ${agent}]`).connectedEdges();
  if (!now || !sendsPackets(store.scenario()) || edges.empty()) return;
  const {removed, silent} = now.film.traffic.down(now.time);
  const isDown = edges.every((/** @type {Cytoscape} */ edge) => silent.has(edge.id()) || removed.has(edge.id()));
  add(player, {action: isDown ? 'restore' : 'silence', agent: nameOf(agent)});
}

/**
 * @param {Player} player
 * @param {Omit<RunEvent, 'time'>} what
 */
function add(player, what) {
  const now = player.now();
  if (!now) return;
  const time = rounded(now.time, 3);
  const before = store.scenario();
  const fault = faultOf(() => store.commit(addEvents([{time, ...what}])));
  if (fault) showError(fault);
  else if (store.scenario() !== before) player.goOnFrom(time);
}

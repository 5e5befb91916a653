// The editor's pan and zoom. They change on request, with a new network and with the room, never with an edit.
import {byId} from '../base/dom.js';
import {clamp} from '../base/numbers.js';
import {onStage} from '../results/layout.js';
import * as store from '../state/store.js';

const MARGIN = 38;
const EDGE_PIXELS = 16;
const ROOM_FOR_NUMBERS = 12;
const LARGEST_ZOOM = 1.15;

/** From the scenario, since Cytoscape may not have its elements yet. */
export function fit(cy) {
  const places = store.scenario()?.agents.map(agent => agent.position) ?? [];
  const {clientWidth, clientHeight} = byId('canvas');
  if (!clientWidth) return;
  const extent = axis => {
    const values = places.length ? places.map(place => place[axis]) : [0];
    const low = Math.min(...values), high = Math.max(...values);
    return {middle: (low + high) / 2, size: high - low + 2 * MARGIN};
  };
  const largest = LARGEST_ZOOM * Math.max(1, Math.min(clientWidth, clientHeight) / 400);
  const across = extent(0), down = extent(1);
  if (store.scenario()?.agents.some(({name}) => name.length > 7)) across.size += MARGIN;
  const edge = EDGE_PIXELS + (byId('film').hidden ? 0 : ROOM_FOR_NUMBERS);
  const zoom = clamp(Math.min((clientWidth - EDGE_PIXELS) / across.size, (clientHeight - 2 * edge) / down.size), cy.minZoom(), largest);
  cy.resize();
  cy.viewport({zoom, pan: {x: clientWidth / 2 - zoom * across.middle, y: clientHeight / 2 - zoom * down.middle}});
}

export function zoomBy(cy, factor) {
  cy.zoom({level: cy.zoom() * factor, renderedPosition: {x: cy.width() / 2, y: cy.height() / 2}});
}

export function bringIntoView(cy, [x, y]) {
  const {x1, x2, y1, y2} = cy.extent(), shift = (at, low, high) => cy.zoom() * (clamp(at, low + 30, high - 30) - at);
  cy.panBy({x: shift(x, x1, x2), y: shift(y, y1, y2)});
}

export function startViewport(cy) {
  let width = 0, frame = 0;
  // A notice that an edit closes changes only the height, and must not move the agents.
  new ResizeObserver(() => {
    const now = byId('canvas').clientWidth;
    if (now && now !== width) fit(cy);
    else cy.resize();
    width = now || width;
  }).observe(byId('canvas'));
  // Cytoscape remembers where it is on the page until it is resized, but text above it can move it.
  byId('canvas').addEventListener('pointerdown', () => cy.resize(), true);
  new MutationObserver(() => fit(cy)).observe(byId('model'), {attributeFilter: ['hidden', 'data-group']});
  // Another row of the model's chips or of the summary takes room from the drawing.
  const cutOff = () => store.scenario()?.agents.some(({position}) => cy.pan().y + cy.zoom() * (position[1] + MARGIN / 2) > byId('canvas').clientHeight);
  for (const part of [byId('model-chips').parentElement, byId('model-events'), byId('model-packets'), byId('network-summary'), byId('gains'), byId('protocol')]) {
    let height = 0;
    new ResizeObserver(() => {
      if (part.clientHeight > height && cutOff()) fit(cy);
      height = part.clientHeight || height;
    }).observe(part);
  }
  const fitSoon = () => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => fit(cy)); // Once the notice of an import has taken its room.
  };
  store.subscribe(change => change.fit && fitSoon());
  onStage(fitSoon);
  document.querySelector('[data-action="dismiss"]').addEventListener('click', fitSoon);
  // In a lesson the playback's bar takes room that no toolbar had.
  new MutationObserver(() => byId('lab').classList.contains('staged') && fitSoon()).observe(byId('film'), {attributeFilter: ['hidden']});
}

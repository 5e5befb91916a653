// The editor's tools and gestures. Each ends in one named edit.
import {enableAction, onAction} from '../actions.js';
import {all, byId, setProps, setText} from '../dom.js';
import {addAgent, changeAgents, hasLink, remove, reverseLinks} from '../edits.js';
import {showError, showHint} from '../messages.js';
import {onPointing, pointAt, pointAtSelection} from '../pointing.js';
import * as store from '../store.js';
import {onTheme} from '../theme.js';
import {startBackdrop} from './backdrop.js';
import {indexOf, nodeId, showElements} from './elements.js';
import {startLinking} from './linking.js';
import {stylesheet} from './look.js';
import {fit, startViewport} from './viewport.js';

const DOUBLE_TAP_MS = 450;
const DOUBLE_TAP_PIXELS = 20;
const HINTS = {
  move: matchMedia('(pointer: coarse)').matches
    ? 'Tap to select; double-tap to add an agent.'
    : 'Double-click adds an agent; Shift-drag links.',
  agent: 'Click an empty spot to add an agent.',
  link: 'Drag from sender to receiver, or tap both.',
};

let cy, tool, cancelLink;

const placeOf = ({x, y}) => [x, y].map(value => Math.round(10 * value) / 10);
const selection = () => ({agents: cy.nodes(':selected').map(indexOf), links: cy.edges(':selected').map(indexOf)});

export function startEditor(instance) {
  cy = instance;
  const dress = () => setProps('network', {stylesheet: stylesheet()});
  dress();
  onTheme(dress);
  startBackdrop(cy);
  startViewport(cy);
  cancelLink = startLinking(cy, () => tool === 'link');
  startTools();
  startGestures();
  startPointing();
  store.subscribe(onChange);
}

function onChange({before, fresh, live}) {
  if (live) return;
  const {agents, links} = store.scenario();
  // Elements are numbered by place, so after a deletion the selection would mean other agents.
  if (fresh || agents.length !== before.agents.length) {
    cy.elements().unselect();
    pointAt(null);
    cancelLink();
  }
  if (fresh || agents !== before.agents || links !== before.links) showElements();
  enableAction('undo', store.canUndo());
  enableAction('redo', store.canRedo());
}

function chooseTool(name) {
  tool = byId('canvas').dataset.mode = name;
  all('[data-tool]').forEach(button => button.setAttribute('aria-pressed', button.dataset.tool === name));
  setText(byId('editor-hint'), HINTS[name]);
  cancelLink();
}

function startTools() {
  all('[data-tool]').forEach(button => button.addEventListener('click', () => chooseTool(button.dataset.tool)));
  chooseTool('move');
  onAction('undo', store.undo, 'mod+z');
  onAction('redo', store.redo, 'mod+shift+z', 'mod+y');
  onAction('fit', () => fit(cy), 'f');
  onAction('delete', () => store.commit(remove(selection())), 'delete', 'backspace');
  onAction('reverse', reverseSelection, 'r');
  onAction('escape', () => (cy.elements().unselect(), chooseTool('move')), 'escape');
}

function reverseSelection() {
  const before = store.scenario(), {links} = selection();
  const ends = links.map(index => before.links[index]);
  store.commit(reverseLinks(links));
  if (ends.length === 1 && hasLink(before, ends[0].target, ends[0].source)) {
    showHint('These two agents are linked both ways, so the links swapped weights.');
  }
}

function addAgentAt(position) {
  const most = Number(byId('lab').dataset.mostAgents);
  if (store.scenario().agents.length < most) store.commit(addAgent(placeOf(position)));
  else showError(`A network can have at most ${most.toLocaleString('en')} agents.`);
}

function startGestures() {
  // Cytoscape's own double tap allows only 250 ms, and any distance.
  let last = null;
  cy.on('tap', ({target, position, renderedPosition: {x, y}}) => {
    const now = performance.now();
    const again = last && now - last.at < DOUBLE_TAP_MS && Math.hypot(x - last.x, y - last.y) < DOUBLE_TAP_PIXELS;
    last = target === cy && !again ? {at: now, x, y} : null;
    if (target === cy && (tool === 'agent' ? !again : again)) addAgentAt(position);
  });
  cy.on('dragfreeon', 'node', ({target}) => {
    const moved = target.selected() ? cy.nodes(':selected') : target;
    const changes = moved.map(node => [indexOf(node), {position: placeOf(node.position())}]);
    store.commit(changeAgents(Object.fromEntries(changes)));
  });
  // A canvas cannot take the focus, so a field would keep it, and the Delete key with it.
  byId('canvas').addEventListener('pointerdown', () => document.activeElement?.blur(), true);
}

function startPointing() {
  cy.on('mouseover', 'node', ({target}) => pointAt(indexOf(target)));
  cy.on('mouseout', 'node', () => pointAt(null));
  byId('canvas').addEventListener('pointerleave', () => pointAt(null));
  onPointing((_, agent) => {
    cy.elements('.pointed').removeClass('pointed');
    const node = cy.getElementById(nodeId(agent));
    node.union(node.connectedEdges()).addClass('pointed');
  });
  let due = false;
  const showSelection = () => {
    const {agents, links} = selection();
    enableAction('delete', agents.length + links.length > 0);
    enableAction('reverse', links.length > 0);
    pointAtSelection(agents);
    due = false;
  };
  showSelection();
  // Cytoscape tells of each element on its own.
  cy.on('select unselect remove', () => {
    if (!due) queueMicrotask(showSelection);
    due = true;
  });
}

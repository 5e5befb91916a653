// The editor's tools and gestures. Each ends in one named edit.
import {enableAction, onAction} from '../base/actions.js';
import {describeTau} from '../state/delays.js';
import {all, byId, setProps, setText} from '../base/dom.js';
import {addAgent, changeAgents, clear, hasLink, remove, reverseLinks} from '../state/edits.js';
import {showHint} from '../base/messages.js';
import {onPointing, pointAt} from '../state/pointing.js';
import {onSelection, select, selection} from '../state/selection.js';
import {onStage} from '../results/layout.js';
import * as store from '../state/store.js';
import {onTheme} from '../base/theme.js';
import {startBackdrop} from './backdrop.js';
import {indexOf, nodeId, showElements} from './elements.js';
import {startInspector} from './inspector.js';
import {startKeyboard} from './keyboard.js';
import {hasRoomFor, startLinking} from './linking.js';
import {stylesheet} from './look.js';
import {startScrolling} from './scrolling.js';
import {currentTab, showTab, startTabs} from '../base/tabs.js';
import {fit, startViewport} from './viewport.js';

const DOUBLE_TAP_MS = 450;
const DOUBLE_TAP_PIXELS = 20;
const TOUCH = matchMedia('(pointer: coarse)').matches;
const HINTS = {
  move: TOUCH ? 'Tap selects; double-tap adds.' : 'Double-click adds; Shift-drag links.',
  agent: `${TOUCH ? 'Tap' : 'Click'} an empty spot to add an agent.`,
  link: 'Drag from sender to receiver, or tap both.',
};

let cy, tool, cancelLink;

const placeOf = ({x, y}) => [x, y].map(value => Math.round(10 * value) / 10);
const visibleSelection = () => (currentTab() === 'graph' ? selection() : {[currentTab()]: selection()[currentTab()]});

export function startEditor(instance) {
  cy = instance;
  const dress = () => setProps('network', {stylesheet: stylesheet()});
  dress();
  onTheme(dress);
  onStage(dress);
  startBackdrop(cy);
  startViewport(cy);
  cancelLink = startLinking(cy, () => tool === 'link');
  startTools();
  startGestures();
  startPointing();
  mirrorSelection();
  startInspector();
  startScrolling(cy);
  startKeyboard(cy, addAgentAt);
  startTabs();
  store.subscribe(onChange);
}

function onChange({before, fresh, live}) {
  if (live) return;
  const {agents, links} = store.scenario();
  if (fresh || agents.length !== before.agents.length) {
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
  onAction('clear', () => (store.commit(clear(), {fresh: true}), showTab('graph'), chooseTool('agent')));
  onAction('fit', () => fit(cy), 'f');
  onAction('delete', removeSelection, 'delete', 'backspace');
  onAction('reverse', reverseSelection, 'r');
  onAction('escape', () => (select(), chooseTool('move')), 'escape');
}

function removeSelection() {
  const {tau} = store.scenario();
  store.commit(remove(visibleSelection()));
  if (store.scenario().tau !== tau) showHint(describeTau(store.scenario()));
}

function reverseSelection() {
  const before = store.scenario(), {links = []} = visibleSelection();
  const ends = links.map(index => before.links[index]);
  store.commit(reverseLinks(links));
  if (ends.length === 1 && hasLink(before, ends[0].target, ends[0].source)) {
    showHint('These two agents are linked both ways, so the links swapped weights.');
  }
}

function addAgentAt(position) {
  if (hasRoomFor('agents')) store.commit(addAgent(position && placeOf(position)));
}

function startGestures() {
  // Cytoscape's own double tap allows only 250 ms, and any distance.
  let last = null;
  cy.on('tap', ({target, position, renderedPosition: {x, y}}) => {
    const now = performance.now();
    const again = last && now - last.at < DOUBLE_TAP_MS && Math.hypot(x - last.x, y - last.y) < DOUBLE_TAP_PIXELS;
    last = target === cy && !again ? {at: now, x, y} : null;
    if (target === cy && !byId('lab').dataset.playback && (tool === 'agent' ? !again : again)) addAgentAt(position);
  });
  cy.on('dragfreeon', 'node', ({target}) => {
    const moved = target.selected() ? cy.nodes(':selected') : target;
    const changes = moved.map(node => [indexOf(node), {position: placeOf(node.position())}]);
    store.commit(changeAgents(Object.fromEntries(changes)));
  });
  // Cytoscape stops a click from moving the focus, so a field would keep it, and the Delete key with it.
  for (const type of ['pointerdown', 'pointerup']) {
    byId('canvas').addEventListener(type, () => byId('canvas').focus({preventScroll: true}), true);
  }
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
}

/** Both ways. Cytoscape tells of each element on its own, so each direction waits until it has finished. */
function mirrorSelection() {
  let writing = false;
  const once = work => {
    let due = false;
    return () => {
      if (due || writing) return;
      due = true;
      queueMicrotask(() => ((due = false), work()));
    };
  };
  const write = () => {
    const {agents, links} = selection(), chosen = {nodes: new Set(agents), edges: new Set(links)};
    const wanted = cy.elements().filter(element => chosen[element.group()].has(indexOf(element)));
    writing = true;
    cy.elements(':selected').difference(wanted).unselect();
    wanted.select();
    writing = false;
    enableAction('delete', agents.length + links.length > 0);
    enableAction('reverse', links.length > 0);
  };
  const read = () => select({agents: cy.nodes(':selected').map(indexOf), links: cy.edges(':selected').map(indexOf)});
  cy.on('select unselect', once(read));
  cy.on('add', once(write));
  onSelection(write);
  write();
}

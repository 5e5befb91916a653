// Present mode (components/widgets/present_buttons.py), and the keys that a clicker sends.
import {isTyping, onAction} from '../base/actions.js';
import {byId, create, setProps, until} from '../base/dom.js';
import {showCode} from '../files/sharing.js';
import {isInLesson, turnByKey} from '../lessons/lesson.js';
import {reporting, showHint} from '../base/messages.js';
import {togglePlay} from '../playback/player.js';
import {cards, enlarge, enlargedCard, isPresenting, setPresenting} from '../results/layout.js';

const TURNS = {PageDown: 1, PageUp: -1}, ARROWS = {ArrowRight: 1, ArrowLeft: -1};
/** A clicker's third button is meant to blank the screen or to start the show. */
const PLAYS = ['.', 'b', 'B', 'F5'];

/** A lesson's steps, or else the panels one by one, with the overview between the last and the first. */
function move(step) {
  if (isInLesson()) return turnByKey(step);
  const slides = [null, ...cards()];
  enlarge(slides.at((slides.indexOf(enlargedCard()) + step) % slides.length));
}

function present(on) {
  byId('presenter').ariaPressed = on;
  setPresenting(on);
  if (on) showHint('→ and ← turn, P plays, Esc leaves. A clicker works too.');
}

function onKey(event) {
  const {key, target} = event, plain = !(event.ctrlKey || event.metaKey || event.altKey);
  const inOverlay = target.closest?.('[role=dialog], [role=menu]'), hasArrows = isTyping(target) || target.closest?.('input, #canvas, .sheet');
  if (!plain || inOverlay || byId('lab').classList.contains('embedded')) return;
  const step = TURNS[key] ?? (hasArrows || event.shiftKey ? 0 : ARROWS[key]);
  if (step && (isPresenting() || isInLesson() || enlargedCard())) move(step);
  else if (isPresenting() && PLAYS.includes(key) && !isTyping(target)) togglePlay();
  else if (key === 'Escape' && !isTyping(target) && enlargedCard()) enlarge(null);
  else if (key === 'Escape' && !isTyping(target) && isPresenting()) present(false);
  else return;
  event.preventDefault();
  event.stopPropagation();
}

async function showJoining(address) {
  setProps('join-dialog', {opened: true});
  const host = await until(() => byId('join-code'));
  await showCode(host, address);
  host.append(create('p', {textContent: address}));
}

export function startPresenting() {
  const address = byId('lab').dataset.join;
  onAction('present', () => present(!isPresenting()));
  onAction('back', () => move(-1));
  onAction('forward', () => move(1));
  onAction('join', reporting(() => showJoining(address)));
  document.addEventListener('keydown', onKey, true);
  byId('join').hidden = !address;
  byId('presenter').addEventListener('click', reporting(async () => {
    if (!address || byId('join').children.length) return;
    await showCode(byId('join'), address);
    byId('join').append(create('span', {textContent: address.replace(/^http:\/\/|\/$/g, '')}));
  }));
}

// The Events tab of the Model section: the list of events, and the form that adds one.
import {onAction} from '../base/actions.js';
import {faultOf, finite, positive, quoted, Refusal} from '../base/checks.js';
import {byId, create, setText} from '../base/dom.js';
import {formatNumber, rounded} from '../base/numbers.js';
import {readTime} from '../base/units.js';
import {addEvents, describeEvent, eventsOf, removeEvent} from '../state/events.js';
import * as store from '../state/store.js';

/** @import {Action, RunEvent, Scenario} from '../state/events.js' */

/** @type {Record<Action, {label: string, agents: boolean, links: boolean, extra: 'for' | 'by' | ''}>} */
const ACTIONS = {
  silence: {label: 'Silence', agents: true, links: true, extra: 'for'},
  remove: {label: 'Remove', agents: false, links: true, extra: 'for'},
  restore: {label: 'Restore', agents: true, links: true, extra: ''},
  shift: {label: 'Shift', agents: true, links: false, extra: 'by'},
};
/** A longer list would be slow to build and to read. Links beyond it can be cut during playback. */
const MOST_LINKS_LISTED = 3000;

/** @type {HTMLSelectElement} */
const action = create('select', {}, {'aria-label': 'Action'});
/** @type {HTMLSelectElement} */
const target = create('select', {}, {'aria-label': 'Agent or link'});
const time = field('at', '0.2');
const extra = field('for', '');

const chosenAction = () => /** @type {Action} */ (action.value);

export function startEvents() {
  action.append(...Object.entries(ACTIONS).map(([name, {label}]) => new Option(label, name)));
  action.onchange = () => {
    extra.input.value = '';
    showForm();
  };
  const form = create('form', {onsubmit: submit});
  form.append(
    action,
    target,
    time.label,
    extra.label,
    create('button', {className: 'button chip', textContent: 'Add'}),
  );
  byId('event-form')?.append(form);
  onAction('remove-event', (/** @type {HTMLButtonElement} */ button) => {
    action.focus();
    store.commit(removeEvent(Number(button.value)));
  });
}

/** Brings the tab up to date with the scenario. */
export function showEvents() {
  byId('event-list')?.replaceChildren(...eventsOf(store.scenario()).map(rowFor));
  showForm();
}

/**
 * @param {string} word
 * @param {string} value
 * @returns {{label: HTMLElement, word: HTMLElement, box: HTMLElement, input: HTMLInputElement}}
 */
function field(word, value) {
  const parts = {
    label: create('label'),
    word: create('span', {textContent: word}),
    box: create('span', {className: 'slider-field'}, {'data-unit': 's'}),
    input: create('input', {autocomplete: 'off', value, defaultValue: value}),
  };
  parts.box.append(parts.input);
  parts.label.append(parts.word, parts.box);
  return parts;
}

/**
 * @param {RunEvent} event
 * @param {number} place
 */
function rowFor(event, place) {
  const when = `${formatNumber(rounded(event.time, 4))} s`;
  const what = describeEvent(event);
  const about = {'data-action': 'remove-event', 'aria-label': `Delete the event: ${what} at ${when}`};
  const button = create('button', {className: 'button', value: place, title: 'Delete this event'}, about);
  button.append(create('span', {className: 'icon icon-close'}));
  const row = create('li');
  row.append(create('span', {textContent: when}), create('span', {textContent: what, title: what}), button);
  return row;
}

function showForm() {
  /** @type {Scenario} */
  const {agents, links} = store.scenario();
  const kind = ACTIONS[chosenAction()];
  const listed = links.slice(0, MOST_LINKS_LISTED);
  const ends = [
    ...(kind.agents ? agents.map(({name}) => [name]) : []),
    ...(kind.links ? listed.map(link => [agents[link.source].name, agents[link.target].name]) : []),
  ];
  const chosen = target.value;
  const options = ends.map(names => new Option(names.join(' → '), JSON.stringify(names)));
  for (const option of options) option.selected = option.value === chosen;
  target.replaceChildren(...options);
  extra.label.hidden = !kind.extra;
  extra.box.dataset.unit = kind.extra === 'for' ? 's' : '';
  extra.input.placeholder = kind.extra === 'for' ? 'ever' : '';
  setText(extra.word, kind.extra);
}

/** @param {SubmitEvent} submission */
function submit(submission) {
  submission.preventDefault();
  setText(
    byId('model-error'),
    faultOf(() => store.commit(addEvents(typedEvents()))),
  );
}

/**
 * With a length, a silence or a removal comes with the event that ends it.
 * @returns {RunEvent[]}
 */
function typedEvents() {
  const name = chosenAction();
  if (!target.value) throw new Refusal(`The network has nothing to ${name}.`);
  const [agent, to] = JSON.parse(target.value);
  const event = {time: readTime(time.input.value, 'The time'), action: name, agent, ...(to === undefined ? {} : {to})};
  const text = extra.input.value.trim();
  if (name === 'shift') return [{...event, amount: Number(finite(text, `The shift of ${quoted(agent)}`))}];
  if (!text) return [event];
  return [
    event,
    {...event, action: 'restore', time: rounded(event.time + readTime(text, 'The length', 's', positive), 15)},
  ];
}

// What the user has chosen within the plots (components/views/options.py), and the buttons that choose it.
import {onAction} from '../base/actions.js';
import {create} from '../base/dom.js';

/**
 * @typedef {object} Choice
 * @property {string} name
 * @property {string} label
 * @property {Record<string, [string, string]>} buttons The text and the tooltip of each value.
 * @property {string[]} chosen
 * @property {boolean} many
 */

/** @type {Record<string, string | string[]>} */
let options = {};
/** @type {Map<string, Choice>} */
const offered = new Map();

export const viewOptions = () => options;

/** @param {() => void} onChange */
export function startChoices(onChange) {
  onAction('view-choice', (/** @type {HTMLElement} */ button) => {
    const {name = '', option: value = ''} = button.dataset;
    const {chosen, many} = /** @type {Choice} */ (offered.get(name));
    const before = /** @type {string[]} */ (options[name] ?? chosen);
    const toggled = () => (before.includes(value) ? before.filter(each => each !== value) : [...before, value]);
    options = {...options, [name]: many ? toggled() : value};
    onChange();
  });
}

/** A lesson's step is written for the usual choices. */
export function resetChoices() {
  options = {};
}

/** @param {Choice} choice */
function groupFor({name, label, buttons}) {
  const group = create('div', {className: 'segments'}, {role: 'group', 'aria-label': label || name});
  if (label) group.append(create('span', {textContent: label}));
  for (const [value, [textContent, title]] of Object.entries(buttons)) {
    const data = {'data-action': 'view-choice', 'data-name': name, 'data-option': value};
    group.append(create('button', {className: 'button', textContent, title}, data));
  }
  return group;
}

/**
 * The buttons are kept while they are the same, so that they keep the focus.
 * @param {HTMLElement} card
 * @param {Choice[]} choices
 */
export function showChoices(card, choices = []) {
  const host = /** @type {HTMLElement} */ (card.querySelector('.view-choices'));
  const shape = JSON.stringify(choices.map(({name, buttons}) => [name, buttons]));
  if (host.dataset.shape !== shape) host.replaceChildren(...choices.map(groupFor));
  host.dataset.shape = shape;
  for (const choice of choices) offered.set(choice.name, choice);
  for (const button of host.querySelectorAll('button')) {
    const {name = '', option: value = ''} = button.dataset;
    button.ariaPressed = String(offered.get(name)?.chosen.includes(value));
  }
}

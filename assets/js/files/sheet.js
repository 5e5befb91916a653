// The dialog that makes an exercise sheet (components/files/sheet_dialog.py).
import {onAction} from '../base/actions.js';
import {fromBase64} from '../base/bytes.js';
import {byId, create, setProps, until} from '../base/dom.js';
import {download} from '../base/handover.js';
import {reporting} from '../base/messages.js';
import {count} from '../base/numbers.js';
import {postUntilDone} from '../server/server.js';
import * as store from '../state/store.js';

const LABELS = {agents: 'Agents', count: 'How many', seed: 'Seed'};

/** @type {{agents: object[], links: object[]}[]} They are kept while the dialog is closed, to set up the next one. */
const chosen = [];
/** @type {Record<string, string>} */
const values = {family: 'random', agents: '4', count: '4', seed: '0'};

export function startSheet() {
  onAction('sheet', open);
  onAction('sheet-add', () => {
    if (!chosen.includes(store.scenario())) chosen.push(store.scenario());
    showChosen();
  });
  onAction('sheet-remove', (/** @type {HTMLButtonElement} */ button) => {
    chosen.splice(Number(button.value), 1);
    showChosen();
  });
  onAction('sheet-save', reporting(save));
}

async function open() {
  setProps('sheet-dialog', {opened: true});
  /** @type {HTMLElement} */
  const host = await until(() => byId('sheet-fields'));
  const family = /** @type {HTMLSelectElement} */ (host.querySelector('select'));
  const labels = Object.entries(LABELS).map(([name, text]) => {
    const label = create('label', {textContent: text});
    label.append(create('input', {type: 'number', name, min: 0, max: host.dataset[name] ?? '', value: values[name]}));
    return label;
  });
  Object.assign(family, {name: 'family', value: values.family});
  host.replaceChildren(host.children[0], ...labels);
  host.oninput = ({target}) => {
    const {name, value} = /** @type {HTMLInputElement} */ (target);
    values[name] = value;
  };
  showChosen();
}

function showChosen() {
  const host = /** @type {HTMLElement} */ (byId('sheet-chosen'));
  const chips = chosen.map(({agents, links}, place) => {
    const textContent = `${place + 1}. ${count(agents.length, 'agent')}, ${count(links.length, 'link')}`;
    return create(
      'button',
      {className: 'model-chip', title: 'Leave it out', value: place, textContent},
      {'data-action': 'sheet-remove'},
    );
  });
  const [add, ...old] = host.children;
  for (const chip of old) chip.remove();
  add.after(...chips);
}

/** @param {HTMLElement} button */
async function save(button) {
  const fields = [...document.querySelectorAll('#sheet-fields input')];
  if (!fields.every(field => /** @type {HTMLInputElement} */ (field).reportValidity())) return;
  const numbers = Object.fromEntries(Object.keys(LABELS).map(name => [name, Number(values[name])]));
  const body = {present: store.scenario(), chosen, family: values.family, ...numbers, file: button.dataset.file};
  button.ariaBusy = 'true';
  try {
    const {name, contents} = await postUntilDone('sheet', body, undefined);
    download(name, fromBase64(contents));
  } finally {
    button.ariaBusy = 'false';
  }
}

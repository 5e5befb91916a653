// The Model section (components/controls/model.py): its choices, its typed fields and its chips.
import {onAction} from '../base/actions.js';
import {faultOf} from '../base/checks.js';
import {all, byId, create, setProps, setText} from '../base/dom.js';
import {showHint} from '../base/messages.js';
import {same} from '../base/same.js';
import {equalDelays, modelOf, papersModel, setModel} from '../state/edits.js';
import {withValidEvents} from '../state/events.js';
import {hasLog, packetRate, sendsPackets, suggestPeriod, withValidPackets} from '../state/packets.js';
import * as store from '../state/store.js';
import {fill} from '../tables/apply.js';
import {showEvents, startEvents} from './events.js';
import {fieldText, fieldValue} from './setting-field.js';

export const isModelOpen = () => !byId('model').hidden;

export const closeModel = () => setOpen(false);
export const openModel = () => (showGroup('equations'), setOpen(true));

export const hasOwnModel = () => Object.entries(modelOf(store.scenario() ?? {})).some(([key, value]) => !same(value, papersModel()[key]));

/** For when the server refuses a setting, and so sends no chips that would show it. */
export const revealModel = () => hasOwnModel() && setOpen(true);

function setOpen(open) {
  byId('model').hidden = !open;
  byId('model-opener').ariaExpanded = open;
  if (open && byId('model').dataset.group === 'events') showEvents();
}

function showGroup(name) {
  byId('model').dataset.group = name;
  all('[data-action="model-tab"]').forEach(tab => (tab.ariaPressed = tab.dataset.value === name));
  setText(byId('model-error'), '');
  if (name === 'events') showEvents();
}

/** What a frame says would suit this system: a sample period, and the sawtooth if that breaks the safe delay. */
export function takeOffers({period, sawtooth}) {
  suggestPeriod(period);
  byId('model').classList.toggle('offers-sawtooth', sawtooth);
}

/** The log is used in one way at a time. */
const useLog = (name, on = true) => store.commit(setModel({replay: false, resample: false, ...(name && {[name]: on})}));

function showPackets(scenario) {
  byId('model').classList.toggle('has-log', hasLog(scenario));
  byId('model').classList.toggle('sawtooth', modelOf(scenario).swing_shape === 'sawtooth');
  all('[data-action="switch-model"]').forEach(button => button.setAttribute('aria-checked', Boolean(modelOf(scenario)[button.dataset.setting])));
  setText(byId('packets-note'), sendsPackets(scenario) ? `Packets are sent ${packetRate(scenario)}, the sampling rate.` : 'Any of these switches to packets: sampled controllers, and only messages late.');
}

/** `onToggle` is told when the section opens or closes. */
export function startModel(onToggle) {
  const fields = all('[data-field]').map(addField);
  onAction('toggle-model', () => (setOpen(!isModelOpen()), onToggle()));
  onAction('set-model', ({dataset: {setting, value}}) => store.commit(setModel({[setting]: value})));
  onAction('model-tab', ({dataset}) => showGroup(dataset.value));
  onAction('switch-model', ({dataset: {setting}}) => {
    const on = !modelOf(store.scenario())[setting];
    if (['replay', 'resample'].includes(setting)) useLog(setting, on);
    else store.commit(setModel({[setting]: on}));
  });
  onAction('use-log', ({dataset}) => (setProps('log-dialog', {opened: false}), useLog(dataset.setting)));
  showGroup('equations');
  startEvents();
  store.addRule(withValidEvents);
  store.addRule(withValidPackets);
  onAction('reset-model', ({dataset: {setting}}) => {
    store.commit(setting === 'delays' ? equalDelays() : setModel({[setting]: papersModel()[setting]}));
    byId('model-opener').focus();
  });
  store.subscribe(({live, notes}) => {
    if (live) return;
    if (notes?.length) showHint(notes.join(' '));
    if (isModelOpen() && byId('model').dataset.group === 'events') showEvents();
    showPackets(store.scenario());
    const model = modelOf(store.scenario());
    all('[data-action="set-model"]').forEach(button => (button.ariaPressed = model[button.dataset.setting] === button.dataset.value));
    fields.forEach(([key, field, write]) => fill(field, write(model[key])));
    setText(byId('model-error'), '');
  });
}

function addField(host) {
  const key = host.dataset.field, setting = JSON.parse(host.dataset.declaration), prompt = setting.optional ? 'off' : '';
  const read = text => fieldValue(setting, text), write = value => fieldText(setting, value);
  const field = host.appendChild(create('input', {inputMode: 'decimal', autocomplete: 'off', placeholder: prompt}));
  const restore = () => {
    fill(field, write(modelOf(store.scenario())[key]), true);
    setText(byId('model-error'), '');
  };
  field.onchange = () => {
    const fault = faultOf(() => store.commit(setModel({[key]: field.value.trim() ? read(field.value) : papersModel()[key]})));
    if (!fault) return restore();
    setText(byId('model-error'), `${fault}${prompt && ' To switch it off, leave it empty.'}`);
    field.setAttribute('aria-invalid', true);
  };
  field.onkeydown = event => event.key === 'Escape' ? restore() : undefined;
  return [key, field, write];
}

/** `chips` has a few words for each setting that is not the paper's. */
export function showChips(chips = {}) {
  const host = byId('model-chips'), settings = Object.keys(chips);
  if (String(settings) !== String([...host.children].map(chip => chip.dataset.setting))) {
    const chip = setting => create('button', {className: 'model-chip', title: 'Back to the paper’s'}, {'data-action': 'reset-model', 'data-setting': setting});
    host.replaceChildren(...settings.map(chip));
  }
  [...host.children].forEach(chip => setText(chip, chips[chip.dataset.setting]));
}

// The dialog that lists the autosaves, to open, download or remove.
import {onAction} from '../actions.js';
import {byId, create, setProps, until} from '../dom.js';
import {download} from '../handover.js';
import {importText} from '../importing.js';
import {count} from '../numbers.js';
import {flush} from './autosave.js';
import {attempt, remove, slots, textOf} from './slots.js';

function describe(text) {
  const {agents, links, epsilon, tau} = JSON.parse(text);
  return `${count(agents.length, 'agent')} · ${count(links.length, 'link')} · ε = ${epsilon}, τ = ${tau}`;
}

function rowFor(text, copies) {
  const {saved} = copies[0], summary = attempt(() => describe(text));
  const when = saved ? new Date(saved).toLocaleString(undefined, {dateStyle: 'medium', timeStyle: 'short'}) : '';
  const chip = (textContent, onclick) => create('button', {className: 'button chip', textContent, onclick});
  const about = create('div', {textContent: summary ?? 'Damaged'}), chips = create('div', {className: 'chips'});
  about.append(create('div', {className: 'small', textContent: when + (copies[0].example ? ' · an example' : '')}));
  const open = chip('Open', () => {
    setProps('recent-dialog', {opened: false});
    importText(text, 'The autosave');
  });
  const forget = chip('Remove', () => {
    if (forget.textContent === 'Remove') return void (forget.textContent = 'Remove for good');
    copies.forEach(copy => remove(copy.slot));
    show();
  });
  chips.append(...(summary ? [open] : []), chip('Download', () => download('autosave.lab.json', text)), forget);
  const row = create('div', {className: 'row'});
  row.append(about, chips);
  return row;
}

function show() {
  const rows = [...Map.groupBy(slots(), ({slot}) => textOf(slot))].filter(([text]) => !text.includes('"agents":[]')).map(([text, copies]) => rowFor(text, copies));
  byId('recent').replaceChildren(...(rows.length ? rows : ['Nothing is kept in this browser.']));
}

export function startRecent() {
  onAction('recent', async () => {
    flush();
    setProps('recent-dialog', {opened: true});
    await until(() => byId('recent'));
    show();
  });
}

// The dialog that lists the autosaves, to open, download or remove.
import {onAction} from '../base/actions.js';
import {byId, create, setProps, until} from '../base/dom.js';
import {download} from '../base/handover.js';
import {importText} from './importing.js';
import {modelOf, papersModel} from '../state/edits.js';
import {count, formatNumber, rounded} from '../base/numbers.js';
import {flush} from '../state/autosave.js';
import {attempt, rankOf, remove, slots, textFor, textOf} from '../state/slots.js';
import {thumbnail} from './thumbnail.js';

const protocolOrGain = (protocol, epsilon) => (protocol === papersModel().protocol ? `ε = ${epsilon}` : `${protocol.includes('=') ? 'own' : protocol} protocol`);

const KINDS = {work: 'your work', opened: 'as opened', lesson: 'edited in a lesson'};

function describe(text) {
  const scenario = JSON.parse(text), {agents, links} = scenario, [epsilon, tau] = [scenario.epsilon, scenario.tau].map(value => formatNumber(rounded(value, 6)));
  const named = agents.some(({name}) => !/^\d+$/.test(name));
  return {
    picture: thumbnail(scenario),
    title: named ? agents.slice(0, 3).map(({name}) => name).join(', ') + (agents[3] ? ', …' : '') : 'Untitled network',
    summary: `${count(agents.length, 'agent')} · ${count(links.length, 'link')} · ${protocolOrGain(modelOf(scenario).protocol, epsilon)}, τ = ${tau}`,
  };
}

function rowFor(copies) {
  const {saved} = copies[0], {kind, example, text, name} = copies.toSorted((a, b) => rankOf(b) - rankOf(a))[0];
  const {picture, title, summary} = attempt(() => describe(text), {picture: create('div', {className: 'thumbnail'}), title: 'Damaged'});
  const when = saved && new Date(saved).toLocaleString(undefined, {dateStyle: 'medium', timeStyle: 'short'});
  const chip = (textContent, onclick) => create('button', {className: 'button chip', textContent, onclick});
  const about = create('div', {className: 'about'}), chips = create('div', {className: 'chips'});
  const heading = (summary && (name ?? (example && 'Example'))) || title;
  about.append(
    create('div', {className: 'name', textContent: heading, title: heading}),
    create('div', {className: 'small', textContent: summary ?? ''}),
    create('div', {className: 'small', textContent: [when, example ? 'an example' : KINDS[kind]].filter(Boolean).join(' · ')}),
  );
  const open = chip('Open', () => {
    setProps('recent-dialog', {opened: false});
    importText(text, heading);
  });
  const forget = chip('Remove', () => {
    if (forget.textContent === 'Remove') return void (forget.textContent = 'Remove for good');
    copies.forEach(copy => remove(copy.slot));
    show();
  });
  chips.append(...(summary ? [open] : []), chip('Download', () => download('autosave.lab.json', text)), forget);
  const row = create('div', {className: 'row'});
  row.append(picture, about, chips);
  return row;
}

function show() {
  const kept = slots().map(facts => ({...facts, text: textOf(facts.slot)})).filter(({text}) => !text.includes('"agents":[]'));
  const copies = new Map();
  for (const each of kept) {
    const content = attempt(() => textFor(JSON.parse(each.text)), each.text);
    copies.set(content, [...(copies.get(content) ?? []), each]);
  }
  const rows = [...copies.values()].map(rowFor);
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

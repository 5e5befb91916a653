// Edits from typed text. `rows` is a list of [place, {field: text}]; a place past the end adds a row.
// Each edit applies whole or throws a Refusal, and tells `notes` what it decided.
import * as check from '../checks.js';
import {usualFactor, withFactor, withMeasured} from '../delays.js';
import {newAgents} from '../edits.js';
import {count} from '../numbers.js';

const subject = (rows, row, what) => (rows.length > 1 ? `Row ${row + 1}: the ${what}` : `The ${what}`);

/** Agents listed in another order must not be renamed, which would hand them one another's links. */
function matchedByName(rows, agents, notes) {
  const places = new Map(agents.map((agent, place) => [agent.name, place]));
  if (rows.length < 2 || !rows.some(([place, {name}]) => places.has(name) && places.get(name) !== place)) return rows;
  notes.push('Rows were matched by name.');
  let end = agents.length;
  return rows.map(([, cells], row) => [places.get(check.name(cells.name ?? '', subject(rows, row, 'name'))) ?? end++, cells]);
}

export const writeAgents = (given, notes) => scenario => {
  const rows = matchedByName(given, scenario.agents, notes);
  const total = rows.reduce((most, [place]) => Math.max(most, place + 1), scenario.agents.length);
  check.checkCount(total, 'agents');
  const agents = [...scenario.agents, ...newAgents(scenario.agents, total - scenario.agents.length)];
  rows.forEach(([place, cells], row) => {
    const agent = (agents[place] = {...agents[place]});
    if ('name' in cells) agent.name = check.name(cells.name, subject(rows, row, 'name'));
    for (const field of ['state', 'surplus']) {
      if (field in cells) agent[field] = check.finite(cells[field], subject(rows, row, field));
    }
  });
  const seen = new Set();
  for (const {name} of agents) {
    if (seen.has(name)) check.refuse(`Two agents would be named ${check.quoted(name)}. Names must differ.`);
    seen.add(name);
  }
  return {...scenario, agents};
};

export const writeLinks = (rows, notes) => scenario => {
  const places = new Map(scenario.agents.map((agent, place) => [agent.name, place]));
  const placeOf = name => places.get(name) ?? places.set(name, places.size).get(name);
  const hasDelay = ([, cells]) => 'seconds' in cells || 'milliseconds' in cells;
  const lacking = rows.some(hasDelay) ? rows.findIndex(row => row[0] >= scenario.links.length && !hasDelay(row)) : -1;
  if (lacking >= 0) check.refuse(`${subject(rows, lacking, 'delay')} is missing. Give every new link a delay, or none.`);
  const links = [...scenario.links], written = new Set(), usual = usualFactor(links);
  rows.forEach(([place, cells], row) => {
    const delay = (key, what) => check.notNegative(cells[key], subject(rows, row, what));
    const base = links[place] ?? withFactor({weight: 1}, usual);
    const link = (links[place] = 'factor' in cells ? withFactor(base, delay('factor', 'delay factor')) : {...base});
    if ('seconds' in cells) link.seconds = delay('seconds', 'delay');
    if ('milliseconds' in cells) link.seconds = delay('milliseconds', 'delay') / 1000;
    for (const end of ['source', 'target']) {
      if (end in cells || !(end in link)) link[end] = placeOf(check.name(cells[end] ?? '', subject(rows, row, end)));
    }
    if ('weight' in cells) link.weight = check.weight(cells.weight, subject(rows, row, 'weight'));
    written.add(link);
  });
  check.checkCount(places.size, 'agents');
  check.checkCount(links.length, 'links');
  const names = [...places.keys()].slice(scenario.agents.length);
  const added = newAgents(scenario.agents, names.length).map((agent, index) => ({...agent, name: names[index]}));
  if (added.length) notes.push(`Added ${count(added.length, 'agent')}: ${names.slice(0, 3).join(', ')}${names[3] ? ', …' : '.'}`);
  return withMeasured({...scenario, agents: [...scenario.agents, ...added], links: tidied(links, written, notes)}, notes);
};

/** A block follows the rules of an import, and overrules older rows. One mistyped row is refused instead. */
function tidied(links, written, notes) {
  const pairOf = link => `${link.source} ${link.target}`, writtenPairs = new Set([...written].map(pairOf));
  const kept = new Map(), tally = {loops: 0, zeros: 0, repeats: 0, replaced: 0};
  for (const link of links) {
    const pair = pairOf(link);
    if (link.source === link.target) tally.loops += 1;
    else if (link.weight === 0) tally.zeros += 1;
    else if (!written.has(link) && writtenPairs.has(pair)) tally.replaced += 1;
    else if (!kept.has(pair)) kept.set(pair, link);
    else [kept.get(pair).weight, tally.repeats] = [Math.min(kept.get(pair).weight + link.weight, check.limits().largest), tally.repeats + 1];
  }
  if (written.size === 1 && tally.loops) check.refuse('An agent cannot be linked to itself.');
  if (written.size === 1 && tally.zeros) check.refuse('The weight must be above 0. To remove a link, select it and delete it.');
  if (written.size === 1 && tally.replaced) check.refuse('That link is already in the table.');
  if (tally.loops) notes.push(`Dropped ${count(tally.loops, 'self-loop')}.`);
  if (tally.zeros) notes.push(`Removed ${count(tally.zeros, 'link')} of weight zero.`);
  if (tally.repeats) notes.push(`Added the weights of ${count(tally.repeats, 'repeated link')}.`);
  if (tally.replaced) notes.push(`Replaced ${count(tally.replaced, 'link')} already in the table.`);
  return [...kept.values()];
}

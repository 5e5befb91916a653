// The scenario's events (core/model/events.py). They name agents, so they must follow every edit of the network.
import {Refusal} from '../base/checks.js';
import {byId} from '../base/dom.js';
import {count, formatNumber, rounded} from '../base/numbers.js';
import {modelOf, papersModel, setModel} from './edits.js';

/**
 * @typedef {'remove' | 'silence' | 'restore' | 'shift'} Action
 * @typedef {{time: number, action: Action, agent: string, to?: string, amount?: number}} RunEvent
 * @typedef {{agents: {name: string}[], links: {source: number, target: number, probes?: object}[]}} Scenario
 * @typedef {(scenario: Scenario) => Scenario} Edit
 */

/**
 * @param {Scenario} scenario
 * @returns {RunEvent[]}
 */
export const eventsOf = scenario => modelOf(scenario).events ?? papersModel().events;

/**
 * An event without its time, as `Event.what` words it.
 * @param {RunEvent} event
 */
export function describeEvent({action, agent, to, amount}) {
  if (amount !== undefined) return `${action} ${agent} by ${formatNumber(rounded(amount, 4))}`;
  return to === undefined ? `${action} ${agent}` : `${action} ${agent} → ${to}`;
}

/**
 * The edit throws a `Refusal` past the limit.
 * @param {RunEvent[]} added
 * @returns {Edit}
 */
export const addEvents = added => scenario => {
  const events = [...eventsOf(scenario), ...added].sort((a, b) => a.time - b.time);
  const most = Number(byId('model-events')?.dataset.most);
  if (events.length > most) throw new Refusal(`A scenario may have ${most} events.`);
  return setModel({events})(scenario);
};

/**
 * @param {number} place
 * @returns {Edit}
 */
export const removeEvent = place => scenario =>
  setModel({events: eventsOf(scenario).filter((_, index) => index !== place)})(scenario);

/**
 * A rule of the store: events follow a renamed agent, and go with the agent or the link that they name.
 * @param {Scenario} before
 * @param {Scenario} next
 * @param {string[]} notes
 */
export function withValidEvents(before, next, notes) {
  const events = eventsOf(next);
  const isEdited = before.agents !== next.agents || before.links !== next.links;
  if (!events.length || !isEdited || events !== eventsOf(before)) return next;
  // No edit both deletes agents and renames some, and new agents go to the end.
  const namesakes = next.agents.length < before.agents.length ? next.agents : before.agents;
  const names = new Map(namesakes.map(({name}, place) => [name, next.agents[place].name]));
  const links = new Set(
    next.links.map(link => JSON.stringify([link.source, link.target].map(end => next.agents[end].name))),
  );
  const kept = events.flatMap(event => {
    const agent = names.get(event.agent);
    if (agent === undefined) return [];
    if (event.to === undefined) return [{...event, agent}];
    const to = names.get(event.to);
    return links.has(JSON.stringify([agent, to])) ? [{...event, agent, to}] : [];
  });
  if (kept.length < events.length) {
    notes.push(`Dropped ${count(events.length - kept.length, 'event')} whose agent or link is gone.`);
  }
  return setModel({events: kept})(next);
}

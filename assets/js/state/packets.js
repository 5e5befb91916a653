// Keeps the model consistent. Loss, jitter and silence need packets: a sample period, and only messages late.
import {byId} from '../base/dom.js';
import {formatNumber, rounded} from '../base/numbers.js';
import {modelOf, papersModel, setModel} from './edits.js';
import {eventsOf} from './events.js';

/** @import {Scenario} from './events.js' */

/** The sample period that suits the present system, in seconds. Each whole frame renews it. */
let suggestedPeriod = 0.02;

/** @param {number} period */
export function suggestPeriod(period) {
  suggestedPeriod = period;
}

/** @param {Scenario} scenario */
export function sendsPackets(scenario) {
  const model = modelOf(scenario);
  return Boolean(model.sample_period) && model.delay_model === 'messages';
}

/** @param {Scenario} scenario */
export const hasLog = scenario => scenario.links.some(link => link.probes);

/**
 * Says how packets are sent, as in "at 50 Hz".
 * @param {Scenario} scenario
 */
export const packetRate = scenario => `at ${formatNumber(rounded(1 / modelOf(scenario).sample_period, 4))} Hz`;

/**
 * A rule of the store. Turning on what needs packets switches to them, and leaving packets turns it off.
 * @param {Scenario} before
 * @param {Scenario} edited
 * @param {string[]} notes
 * @returns {Scenario}
 */
export function withValidPackets(before, edited, notes) {
  const next = withValidReplay(edited, notes);
  const model = modelOf(next);
  /** @type {Record<string, string>} */
  const labels = JSON.parse(byId('model')?.dataset.packets ?? '{}');
  const used = Object.keys(labels).filter(name => model[name]);
  const events = eventsOf(next).filter(event => event.action !== 'silence');
  const hasSilences = events.length < eventsOf(next).length;
  if (sendsPackets(next) || !(used.length || hasSilences)) return next;
  if (sendsPackets(before)) {
    const names = [...used.map(name => labels[name]), ...(hasSilences ? ['silences'] : [])];
    notes.push(`Without packets, these are off: ${names.join(', ')}. Undo brings them back.`);
    return setModel({...Object.fromEntries(used.map(name => [name, papersModel()[name]])), events})(next);
  }
  const switched = setModel({delay_model: 'messages', sample_period: model.sample_period ?? suggestedPeriod})(next);
  notes.push(`Switched to packets, sent ${packetRate(switched)}: only messages are late. Model has the sampling rate.`);
  return switched;
}

/**
 * @param {Scenario} scenario
 * @param {string[]} notes
 * @returns {Scenario}
 */
function withValidReplay(scenario, notes) {
  const {replay, resample} = modelOf(scenario);
  if (!(replay || resample) || hasLog(scenario)) return scenario;
  notes.push('No link of the probe log is left, so the log is no longer used.');
  return setModel({replay: false, resample: false})(scenario);
}

// A link's delay is τ times its factor. People also give it in seconds or milliseconds.
// Those measurements are `measured_tau` times the factors, so τ scales them and never rewrites them.
import {refuse} from '../base/checks.js';
import {formatNumber, rounded} from '../base/numbers.js';

export const factorOf = link => link.delay_factor ?? 1;
const secondsOf = (link, {tau, measured_tau = tau}) => (factorOf(link) === 1 ? measured_tau : rounded(measured_tau * factorOf(link), 15));
/** The measurement if there is one, whatever τ is. */
export const millisecondsOf = (link, scenario) => rounded(1000 * secondsOf(link, scenario), 12);

export const isScaled = ({tau, measured_tau}) => tau !== (measured_tau ?? tau);

/** “measured × 1.5”, with enough digits that a scale near 1 does not read as 1. */
export function scaleLabel({tau, measured_tau}) {
  if (!measured_tau) return 'measured as 0';
  const scale = [3, 6, 15].map(digits => rounded(tau / measured_tau, digits)).find(value => value !== 1) ?? 1;
  return `measured × ${formatNumber(scale)}`;
}

export function withFactor({delay_factor, ...link}, factor) {
  return factor === 1 ? link : {...link, delay_factor: factor};
}

/** Short, and in the terms that the delays were given in. */
export function delayLabel(link, scenario) {
  const milliseconds = millisecondsOf(link, scenario);
  const measured = milliseconds < 1000 ? [milliseconds, 'ms'] : [milliseconds / 1000, 's'];
  const [value, unit] = scenario.measured_delays ? measured : [factorOf(link), 'τ'];
  return `${formatNumber(rounded(value))} ${unit}`;
}

/** A new link is as late as the typical one. */
export const usualFactor = links => links.map(factorOf).sort((a, b) => a - b)[links.length >> 1] ?? 1;

export const unmeasured = ({measured_tau, ...scenario}) => ({...scenario, measured_delays: false});

/** With another longest measurement, which τ follows with its scale kept. */
export function measuredAt(scenario, longest) {
  if (longest === scenario.measured_tau) return scenario;
  const scaled = isScaled(scenario) && scenario.measured_tau > 0;
  const tau = scaled ? rounded(longest * (scenario.tau / scenario.measured_tau), 15) : longest;
  return {...scenario, version: Math.max(scenario.version, 3), tau, measured_delays: true, measured_tau: longest};
}

function withSeconds(scenario) {
  const delays = scenario.links.map(link => link.seconds ?? secondsOf(link, scenario));
  const longest = delays.reduce((a, b) => Math.max(a, b));
  const links = scenario.links.map(({seconds, ...link}, index) => withFactor(link, longest ? delays[index] / longest : 1));
  return measuredAt({...scenario, links}, longest);
}

/** After links are lost, as `Network.remeasured` in core/graph/network.py. Without any link, nothing is measured. */
export function remeasured(scenario) {
  if (!scenario.measured_delays) return scenario;
  if (!scenario.links.length) return unmeasured(scenario);
  const largest = scenario.links.reduce((most, link) => Math.max(most, factorOf(link)), 0);
  return largest === 1 || !scenario.measured_tau ? scenario : withSeconds(scenario);
}

/** What to tell the user when an edit of the links has moved τ. */
export function describeTau(scenario) {
  const tau = `${formatNumber(rounded(scenario.tau, 6))} s`;
  return isScaled(scenario) ? `τ is now ${tau}: the longest delay, ${scaleLabel(scenario)}.` : `τ is now the longest delay, ${tau}.`;
}

/** The scenario with links that may have `seconds` in place of a factor. As in an import, τ follows the longest delay. */
export function withMeasured(scenario, notes) {
  const typed = scenario.links.filter(link => 'seconds' in link).length;
  const others = typed && !(scenario.measured_tau ?? scenario.tau) ? scenario.links.filter(link => !('seconds' in link)) : [];
  if (others.some(link => factorOf(link) !== 1)) {
    refuse('At τ = 0 this would erase the other links’ delay factors. Set τ above 0 first, or type a factor.');
  }
  const next = typed ? withSeconds(scenario) : remeasured(scenario);
  if (next.tau !== scenario.tau) notes.push(describeTau(next));
  else if (typed && isScaled(next)) notes.push(`The measurements are kept as typed. τ stays at ${scaleLabel(next)}.`);
  if (others.length && next.tau) notes.push('The other links keep their delay of 0 s.');
  return next;
}

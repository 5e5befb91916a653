// A link's delay is τ times its factor. People also give it in seconds or milliseconds.
import {formatNumber, rounded} from './numbers.js';

export const factorOf = link => link.delay_factor ?? 1;
export const millisecondsOf = (link, {tau}) => rounded(1000 * tau * factorOf(link), 12);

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

/** The scenario with links that may have `seconds` in place of a factor. As in an import, τ becomes the longest delay. */
export function withMeasured(scenario, notes) {
  if (!scenario.links.some(link => 'seconds' in link)) return scenario;
  const delays = scenario.links.map(link => link.seconds ?? rounded(scenario.tau * factorOf(link), 15));
  const tau = delays.reduce((a, b) => Math.max(a, b));
  if (tau !== scenario.tau) notes.push(`τ is now the longest delay, ${formatNumber(tau)} s.`);
  const links = scenario.links.map(({seconds, ...link}, index) => withFactor(link, tau ? delays[index] / tau : 1));
  return {...scenario, tau, links, measured_delays: true};
}

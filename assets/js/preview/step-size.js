// Chooses the preview's step, and says when a preview would take longer than a frame of the display.

/** @import {Equation} from './plan.js' */
/**
 * The first `near` terms are read at every stage of a step. The others are late by a step or more, or are held.
 * @typedef {{step: number, near: number, perTick: number}} Stepping
 */

/** In multiplications, of which a laptop does this many in about 30 ms. */
const MOST_WORK = 3e7;
const POWER_STEPS = 6;
/** In units of 1/rate. */
const LONGEST_STEP = 0.9;

/**
 * A bound on how fast the first `count` entries can turn the solution: the Perron root of their absolute values.
 * @param {Equation} equation
 * @param {number} count
 */
function fastestRate({size, rows, values, plan}, count) {
  const scales = new Float64Array(size).fill(1);
  let best = Infinity;
  for (let round = 0; round < POWER_STEPS && best > 0; round++) {
    const sums = new Float64Array(size);
    for (let entry = 0; entry < count; entry++)
      sums[rows[entry]] += Math.abs(values[entry]) * scales[plan.columns[entry]];
    let most = 0;
    for (let row = 0; row < size; row++) most = Math.max(most, sums[row] / scales[row]);
    best = Math.min(best, most);
    for (let row = 0; row < size; row++) scales[row] = 0.1 * scales[row] + sums[row] / best;
  }
  return best;
}

/**
 * The error of a fourth-order method grows with the length of the run, so a longer run gets shorter steps.
 * @param {number} rate
 * @param {number} horizon
 */
const accurateStep = (rate, horizon) =>
  Math.min(Math.min(LONGEST_STEP, 2.3 / (rate * horizon) ** 0.25) / rate, horizon / 50);

/**
 * @param {Equation} equation
 * @param {number} horizon
 * @returns {Stepping}
 */
function sampled(equation, horizon) {
  const {period, has_physics} = equation.plan;
  const near = Number(has_physics);
  const perTick = near ? Math.ceil(period / accurateStep(fastestRate(equation, equation.firstEntries[1]), horizon)) : 1;
  return {step: period / perTick, near, perTick};
}

/**
 * @param {Equation} equation
 * @param {number} horizon
 * @returns {Stepping}
 */
function continuous(equation, horizon) {
  const {plan, delays, values, rows, firstEntries} = equation;
  const longest = delays[delays.length - 1];
  const turning = plan.swing && longest ? (2 * Math.PI) / plan.swing_period : 0;
  // An agent's undelayed damping of itself limits the step, but its errors die down and do not add up.
  const undelayed = firstEntries[delays.filter(delay => !delay).length];
  const undamped = values.map((value, i) =>
    i < undelayed && rows[i] === plan.columns[i] ? Math.max(value, 0) : value,
  );
  const lasting = fastestRate({...equation, values: undamped}, values.length) * (1 + longest * plan.swing * turning);
  let step = Math.min(accurateStep(lasting + turning, horizon), LONGEST_STEP / fastestRate(equation, values.length));
  // The solution has a kink at each multiple of the delay, which costs least at the end of a step.
  if (longest > 0.6 * step) step = longest / Math.ceil(longest / step);
  const near = delays.filter(delay => delay * (1 - plan.swing) < step * (1 - 1e-9)).length;
  return {step, near, perTick: 0};
}

/**
 * Returns null if the run would cost too much, or if a coefficient has no value.
 * @param {Equation} equation
 * @param {number} horizon
 * @returns {Stepping | null}
 */
export function steppingFor(equation, horizon) {
  const {plan, size, values, delays, firstEntries, firstTaps} = equation;
  if (!values.every(Number.isFinite)) return null;
  const stepping = (plan.period ? sampled : continuous)(equation, horizon);
  const cost = (/** @type {number} */ terms) => firstEntries[terms] + 3 * firstTaps[terms] + 8 * terms;
  const perStep = (plan.period ? 1 : 2) * cost(delays.length) + 3 * cost(stepping.near) + 10 * size + 100;
  return (plan.starts.length * perStep * horizon) / stepping.step <= MOST_WORK ? stepping : null;
}

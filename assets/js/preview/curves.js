// The agents' curves of a preview, in the form in which components/figures/trajectories.py draws them.

/** @import {Plan} from './plan.js' */
/** @typedef {{layer: number | null, span: [number, number], times: number}} CurvesRecipe No layer means the state. */

/** A run is drawn until it is this many plot heights away, after which its curves would only be vertical stripes. */
const GONE = 4;
const FARTHEST = 100;

/** The times of the last trace. The next one mostly has the same, and then shares them. */
let known = {step: 0, shown: 0, x: new Float64Array(0)};

/**
 * The times of so many curves, with a gap after each.
 * @param {number} step
 * @param {number} shown
 * @param {number} curves
 */
function moments(step, shown, curves) {
  const length = curves * (shown + 1);
  if (known.step !== step || known.shown !== shown || known.x.length < length) {
    const x = new Float64Array(length).fill(Number.NaN);
    for (let start = 0; start < length; start += shown + 1) {
      for (let time = 0; time < shown; time++) x[start + time] = time * step;
    }
    known = {step, shown, x};
  }
  return known.x.subarray(0, length);
}

export class Curves {
  /**
   * @param {Plan} plan
   * @param {Float64Array} values As `solve` returns them.
   * @param {number} horizon
   * @param {CurvesRecipe} recipe That of the states.
   */
  constructor({agents, starts}, values, horizon, {times, span}) {
    this.values = values;
    this.times = times;
    this.layerLength = agents * times;
    const denominator = starts[0].length * times;
    this.states = values.subarray(0, this.layerLength);
    if (starts.length > 1) this.states = this.states.map((value, i) => value / values[denominator + i]);
    this.shown = this.#shownTimes(span);
    this.step = horizon / (times - 1);
  }

  /**
   * A run that comes back into view is drawn to its end.
   * @param {[number, number]} span
   */
  #shownTimes([low, high]) {
    const {states, times} = this;
    const [middle, reach] = [(low + high) / 2, GONE * (high - low)];
    let [first, last] = [times, -1];
    for (let start = 0; start < states.length; start += times) {
      for (let time = 0; time < times; time++) {
        if (Math.abs(states[start + time] - middle) <= reach) continue;
        if (time < first) first = time;
        if (time > last) last = time;
      }
    }
    return last >= 0.9 * times ? first + 1 : times;
  }

  /**
   * The points of a trace that joins these agents' curves, with a gap after each.
   * @param {number[]} agents
   * @param {CurvesRecipe} recipe
   */
  points(agents, {layer, span: [low, high]}) {
    const {shown, times} = this;
    const values = layer === null ? this.states : this.values.subarray(layer * this.layerLength);
    const x = moments(this.step, shown, agents.length);
    const y = new Float64Array(x.length).fill(Number.NaN);
    const lowest = low - FARTHEST * (high - low);
    const highest = high + FARTHEST * (high - low);
    agents.forEach((agent, place) => {
      y.set(values.subarray(agent * times, agent * times + shown), place * (shown + 1));
    });
    for (let at = 0; at < y.length; at++) {
      if (y[at] < lowest) y[at] = lowest;
      else if (y[at] > highest) y[at] = highest;
    }
    return {x, y};
  }
}

// Integrates y' = Σ M_d·y(t − d) from a constant history, to the accuracy of a plot. It serves the preview of a drag
// only: every verdict and every number on the page comes from the server.
//
// The method is the classical Runge–Kutta one, and the past is kept as its cubic of each step. A delay shorter than a
// step reads a provisional parabola through the present stage. A sampled controller's terms are held from tick to tick.
import {steppingFor} from './step-size.js';

/** @import {Equation} from './plan.js' */
/** @import {Stepping} from './step-size.js' */

/** As in core/model/system.py, so that 0.06 s is three ticks of 0.02 s. */
const TICK_SLACK = 1e-9;

/**
 * Adds some entries of a sparse matrix times a vector to `sums`. It is quickest if a row's entries follow one another.
 * @param {Int32Array} rows
 * @param {Int32Array} columns
 * @param {Float64Array} values
 * @param {number} first
 * @param {number} end
 * @param {Float64Array} vector
 * @param {Float64Array} sums
 */
function addProducts(rows, columns, values, first, end, vector, sums) {
  for (let entry = first; entry < end; ) {
    const row = rows[entry];
    let sum = 0;
    do sum += values[entry] * vector[columns[entry]];
    while (++entry < end && rows[entry] === row);
    sums[row] += sum;
  }
}

class Stepper {
  /** The number of the present step. Times are counted in steps. */
  now = 0;

  /**
   * @param {Equation} equation
   * @param {Stepping} stepping
   * @param {number[]} start
   * @param {number} horizon
   */
  constructor(equation, stepping, start, horizon) {
    const {size, delays, plan} = equation;
    const reach = Math.min(delays[delays.length - 1] * (1 + plan.swing) + plan.period, horizon);
    this.equation = equation;
    this.stepping = stepping;
    this.mask = 2 ** Math.ceil(Math.log2(reach / stepping.step + 4)) - 1;
    /** A ring with four coefficients for each step and variable. Its last row begins as the constant history. */
    this.cubics = new Float64Array((this.mask + 1) * size * 4);
    for (let i = 0; i < size; i++) this.cubics[(this.mask * size + i) * 4] = start[i];
    this.nearIsNow = !delays[stepping.near - 1];
    this.read = new Float64Array(equation.tapColumns.length);
    this.y = Float64Array.from(start);
    /** The change over a step at the rate of each stage, and the part of it that the far terms make. */
    this.stages = [0, 1, 2, 3].map(() => new Float64Array(size));
    this.far = new Float64Array(size);
    /** How many ticks late each tap reads, if the delays are steady. */
    this.ticksLate = new Int32Array(plan.period && !plan.swing ? this.read.length : 0);
    delays.forEach((delay, term) => {
      const ticks = Math.min(Math.ceil(delay / plan.period - TICK_SLACK), 2 ** 30);
      this.ticksLate.fill(ticks, equation.firstTaps[term], equation.firstTaps[term + 1]);
    });
  }

  /**
   * Adds the change that some terms would make over one step, at the rate that they have at the time `at`.
   * @param {number} first
   * @param {number} end
   * @param {number} at
   * @param {Float64Array} changes
   */
  addTerms(first, end, at, changes) {
    if (first === end) return;
    const {cubics, read, mask} = this;
    const {step, perTick} = this.stepping;
    const {plan, size, delays, rows, taps, values, tapColumns, firstTaps, firstEntries} = this.equation;
    const stretch = plan.swing ? 1 + plan.swing * Math.sin((2 * Math.PI * at * step) / plan.swing_period) : 1;
    for (let term = first; term < end; term++) {
      const delay = delays[term] * stretch;
      const then = Math.max(at - (perTick ? perTick * Math.ceil(delay / plan.period - TICK_SLACK) : delay / step), 0);
      const row = Math.ceil(then) - 1;
      const share = then - row;
      const base = (row & mask) * size * 4;
      for (let tap = firstTaps[term], last = firstTaps[term + 1]; tap < last; tap++) {
        const i = base + 4 * tapColumns[tap];
        read[tap] = step * (cubics[i] + share * (cubics[i + 1] + share * (cubics[i + 2] + share * cubics[i + 3])));
      }
    }
    addProducts(rows, taps, values, firstEntries[first], firstEntries[end], read, changes);
  }

  /** @param {number} at */
  readFar(at) {
    this.addTerms(this.stepping.near, this.equation.delays.length, at, this.far.fill(0));
  }

  /** As `readFar`, where every term reads the start of an earlier step, and so needs no interpolation. */
  readTicks() {
    const {cubics, read, mask, now, ticksLate} = this;
    const {size, rows, taps, values, tapColumns} = this.equation;
    const {step} = this.stepping;
    for (let tap = 0; tap < read.length; tap++) {
      read[tap] = step * cubics[((Math.max(now - ticksLate[tap], 0) & mask) * size + tapColumns[tap]) * 4];
    }
    addProducts(rows, taps, values, 0, values.length, read, this.far.fill(0));
  }

  /**
   * Computes a stage at this share of the step, where y has moved on at the rate of the stage before.
   * @param {number} stage
   * @param {number} share
   */
  takeStage(stage, share) {
    const {cubics, stages, y} = this;
    stages[stage].set(this.far);
    if (!this.stepping.near) return;
    const first = stages[0];
    const before = stages[Math.max(stage - 1, 0)];
    if (this.nearIsNow) {
      this.addPresent(before, share, stages[stage]);
      return;
    }
    for (let i = 0, at = (this.now & this.mask) * y.length * 4; stage && i < y.length; i++, at += 4) {
      cubics[at] = y[i];
      cubics[at + 1] = first[i];
      cubics[at + 2] = (before[i] - first[i]) / share;
      cubics[at + 3] = 0;
    }
    this.addTerms(0, this.stepping.near, this.now + share, stages[stage]);
  }

  /**
   * Adds the near terms if none of them is late, so that they need no history.
   * @param {Float64Array} before
   * @param {number} share
   * @param {Float64Array} changes
   */
  addPresent(before, share, changes) {
    const {read, y} = this;
    const {step, near} = this.stepping;
    const {rows, taps, values, tapColumns, firstTaps, firstEntries} = this.equation;
    for (let tap = 0, last = firstTaps[near]; tap < last; tap++) {
      read[tap] = step * (y[tapColumns[tap]] + share * before[tapColumns[tap]]);
    }
    addProducts(rows, taps, values, 0, firstEntries[near], read, changes);
  }

  /** A tick of agents without physics of their own, in which every variable moves along a straight line. */
  tick() {
    const {cubics, far, y} = this;
    if (this.ticksLate.length) this.readTicks();
    else this.readFar(this.now);
    for (let i = 0, at = (this.now & this.mask) * y.length * 4; i < y.length; i++, at += 4) {
      cubics[at + 1] = far[i];
      y[i] += far[i];
    }
    this.now++;
  }

  advance() {
    const {cubics, now, y} = this;
    const {perTick} = this.stepping;
    const base = (now & this.mask) * y.length * 4;
    for (let i = 0; i < y.length; i++) cubics[base + 4 * i] = y[i]; // A delay of one step reads it, by round-off.
    if (perTick && !this.stepping.near) {
      this.tick();
      return;
    }
    if (perTick ? now % perTick === 0 : now === 0) this.readFar(now);
    this.takeStage(0, 0);
    if (!perTick) this.readFar(now + 0.5);
    this.takeStage(1, 0.5);
    this.takeStage(2, 0.5);
    if (!perTick) this.readFar(now + 1);
    this.takeStage(3, 1);
    const [k1, k2, k3, k4] = this.stages;
    for (let i = 0, at = base; i < y.length; i++, at += 4) {
      const change = (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]) / 6;
      cubics[at + 1] = k1[i];
      cubics[at + 2] = 3 * change - 2 * k1[i] - k4[i];
      cubics[at + 3] = k1[i] + k4[i] - 2 * change;
      y[i] += change;
    }
    this.now++;
  }
}

/**
 * Returns each variable at `count` evenly spaced times from 0 to `horizon`, one variable after another. Those of a
 * quotient's denominator follow those of its numerator. It returns null if that would cost too much.
 * @param {Equation} equation
 * @param {number} horizon
 * @param {number} count
 * @returns {Float64Array | null}
 */
export function solve(equation, horizon, count) {
  const stepping = steppingFor(equation, horizon);
  if (!stepping) return null;
  const {size, plan} = equation;
  const found = new Float64Array(plan.starts.length * size * count);
  plan.starts.forEach((start, run) => {
    const stepper = new Stepper(equation, stepping, start, horizon);
    const {cubics, mask} = stepper;
    for (let time = 0; time < count; time++) {
      const at = (time * horizon) / (count - 1) / stepping.step;
      while (stepper.now < at) stepper.advance();
      const share = at - (stepper.now - 1);
      for (let i = 0, c = ((stepper.now - 1) & mask) * size * 4; i < size; i++, c += 4) {
        const value = cubics[c] + share * (cubics[c + 1] + share * (cubics[c + 2] + share * cubics[c + 3]));
        found[(run * size + i) * count + time] = value;
      }
    }
  });
  return found;
}

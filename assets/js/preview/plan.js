// The plan of a preview (components/frames/preview.py), and the equation that it gives at the sliders' values.

/**
 * @typedef {number | string | [string, ...Formula[]]} Formula
 * @typedef {Record<string, number>} Settings The value of each slider, by its name.
 */
/**
 * The fields of `OpenSystem` in core/model/open_system.py, and three more.
 * @typedef {object} Plan
 * @property {number[]} rows
 * @property {number[]} columns
 * @property {number[]} weights
 * @property {number[]} summands
 * @property {number[]} terms
 * @property {Formula[]} coefficients
 * @property {number[]} factors
 * @property {number[]} lags
 * @property {boolean} has_physics
 * @property {number} period
 * @property {number} swing
 * @property {number} swing_period
 * @property {number} agents
 * @property {Settings} defaults Of the protocol's own gains.
 * @property {number[][]} starts The initial values. A quotient has those of its denominator too.
 */
/**
 * Entries of one term that read the same variable share a *tap*, so that its late value is interpolated once.
 * @typedef {object} Wiring
 * @property {Int32Array} rows
 * @property {Int32Array} taps The tap of each entry.
 * @property {Int32Array} tapColumns
 * @property {Int32Array} firstTaps Where each term's taps begin, and where the last ones end.
 * @property {Int32Array} firstEntries The same for the entries.
 */
/** @typedef {Wiring & {plan: Plan, size: number, values: Float64Array, delays: Float64Array}} Equation */

/** @type {WeakMap<Plan, Wiring>} */
const wirings = new WeakMap();

/**
 * @param {Formula} formula
 * @param {Settings} settings
 * @returns {number}
 */
function valueOfFormula(formula, settings) {
  if (typeof formula === 'number') return formula;
  if (typeof formula === 'string') return settings[formula];
  const [operation, ...parts] = formula;
  const values = parts.map(part => valueOfFormula(part, settings));
  if (operation === 'sum') return values.reduce((sum, value) => sum + value);
  if (operation === 'product') return values.reduce((product, value) => product * value);
  if (operation === 'negative') return -values[0];
  if (operation === 'inverse') return 1 / values[0];
  return operation === 'power' ? values[0] ** values[1] : values[0];
}

/**
 * @param {Plan} plan
 * @returns {Wiring}
 */
function wire({rows, columns, terms, factors, starts}) {
  const size = starts[0].length;
  const reads = terms.map((term, entry) => term * size + columns[entry]);
  const distinct = [...new Set(reads)];
  const tapOf = new Map(distinct.map((read, tap) => [read, tap]));
  /** @param {number[]} owners The term of each item, ascending. */
  const firsts = owners => {
    const found = new Int32Array(factors.length + 1);
    for (const term of owners) found[term + 1]++;
    for (let term = 1; term < found.length; term++) found[term] += found[term - 1];
    return found;
  };
  return {
    rows: Int32Array.from(rows),
    taps: Int32Array.from(reads, read => tapOf.get(read) ?? 0),
    tapColumns: Int32Array.from(distinct, read => read % size),
    firstTaps: firsts(distinct.map(read => Math.floor(read / size))),
    firstEntries: firsts(terms),
  };
}

/**
 * @param {Plan} plan
 * @param {Settings} settings
 * @returns {Equation}
 */
export function equationAt(plan, settings) {
  const wiring = wirings.get(plan) ?? wire(plan);
  wirings.set(plan, wiring);
  const coefficients = plan.coefficients.map(formula => valueOfFormula(formula, {...plan.defaults, ...settings}));
  const values = new Float64Array(plan.weights);
  for (let entry = 0; entry < values.length; entry++) values[entry] *= coefficients[plan.summands[entry]];
  const delays = new Float64Array(plan.factors.map((factor, term) => settings.tau * factor + plan.lags[term]));
  return {...wiring, plan, size: plan.starts[0].length, values, delays};
}

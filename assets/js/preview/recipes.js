// Redraws a trace at the sliders' present values, by the recipe that `following` in components/figures/traces.py gave it.
import {fromBase64} from '../base/bytes.js';
import {clamp} from '../base/numbers.js';
import {Curves} from './curves.js';

/** @import {Plan, Settings} from './plan.js' */
/**
 * @typedef {{name: string, kind: keyof typeof RECIPES, only: string[] | null} & Record<string, any>} Recipe
 * @typedef {{x: ArrayLike<number>, y: ArrayLike<number>, follows?: Recipe, meta?: {agents: number[]}}} Trace
 * @typedef {{plan: Plan | null, horizon: number, times: number, settings: Settings}} Rest What the last whole frame
 * gave, and was for. `times` is the number of points of a curve, or 0 if no curves are in view.
 * @typedef {(recipe: any, trace: Trace, preview: Preview) => object | null} Redraw Returns the fields that change.
 */

/** @param {{dtype: string, bdata: string}} array */
const unpacked = ({dtype, bdata}) => new (dtype === 'f4' ? Float32Array : Float64Array)(fromBase64(bdata).buffer);

/**
 * @param {{factor: number, lag: number}} recipe
 * @param {Preview} preview
 */
const delayOf = ({factor, lag}, {settings}) => settings.tau * factor + lag;

/** @type {Record<'fixed' | 'curves' | 'dot' | 'region' | 'limited', Redraw>} */
const RECIPES = {
  fixed: () => ({}),

  curves: (recipe, {meta}, preview) => preview.curves(recipe)?.points(meta?.agents ?? [], recipe) ?? null,

  /** The setting itself. It becomes a ring at the edge of the plot. */
  dot(/** @type {{only: string[], spans: [number, number][], looks: object[]}} */ {only, spans, looks}, _, {settings}) {
    const [x, y] = only.map((name, axis) => clamp(settings[name], ...spans[axis]));
    return {x: [x], y: [y], marker: looks[Number(x !== settings[only[0]] || y !== settings[only[1]])]};
  },

  /** The stable eigenvalues: one shape, divided by the delay. Without a delay it only has to cover the plot. */
  region(recipe, _, preview) {
    const delay = Math.max(delayOf(recipe, preview), 0.005 / recipe.reach);
    const [x, y] = [recipe.x, recipe.y].map(array => unpacked(array).map(value => value / delay));
    return {x, y};
  },

  /** Those eigenvalues whose own limits the delay has passed, or those whose limits it has not. */
  limited(recipe, _, preview) {
    const delay = delayOf(recipe, preview);
    const isShown = (/** @type {number} */ place) => delay > recipe.limits[place] === recipe.past;
    const [x, y] = [recipe.x, recipe.y].map(array => unpacked(array).filter((_, place) => isShown(place)));
    return {x, y};
  },
};

/** The preview at one position of the sliders. */
export class Preview {
  /** @type {Curves | null} */
  #curves = null;
  /** @type {Map<Trace, Trace | null>} */
  #drawn = new Map();

  /**
   * @param {Rest} rest
   * @param {Settings} settings
   * @param {Float64Array | null} values The run at these settings, if it could be solved.
   */
  constructor(rest, settings, values) {
    this.rest = rest;
    this.settings = settings;
    this.values = values;
    this.moved = Object.keys(settings).filter(name => settings[name] !== rest.settings[name]);
  }

  /**
   * The first recipe that asks is one for the states, and decides how much of the run is shown.
   * @param {import('./curves.js').CurvesRecipe} recipe
   */
  curves(recipe) {
    const {plan, horizon} = this.rest;
    this.#curves ??= plan && this.values && new Curves(plan, this.values, horizon, recipe);
    return this.#curves;
  }

  /**
   * Returns a trace of the last whole frame as it is now, or null if only the server can tell.
   * @param {Trace} trace
   * @returns {Trace | null}
   */
  redraw(trace) {
    const recipe = trace.follows;
    if (!recipe || this.moved.some(name => recipe.only && !recipe.only.includes(name))) return null;
    if (!this.#drawn.has(trace)) {
      const changes = RECIPES[recipe.kind](recipe, trace, this);
      this.#drawn.set(trace, changes && (recipe.kind === 'fixed' ? trace : {...trace, ...changes}));
    }
    return this.#drawn.get(trace) ?? null;
  }
}

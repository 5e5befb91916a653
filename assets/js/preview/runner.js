// Decides where a preview is solved. A quick one is solved at once. A costly one goes to a worker, and the picture then
// follows the slider one frame later.
import {equationAt} from './plan.js';
import {Preview} from './recipes.js';
import {solve} from './stepper.js';

/** @import {Settings} from './plan.js' */
/** @import {Rest} from './recipes.js' */

const QUICK_MS = 10; // Below this, waiting for the worker loses more frames than it gains.
const MOST_ASKED = 2; // With one more job waiting, the worker does not idle while the page paints.
const SLOW_SOLVES = 4; // The first ones are slow only because the script is not compiled yet.

/** @type {(a: Settings, b: Settings) => boolean} */
const areSame = (a, b) => Object.keys(a).every(name => a[name] === b[name]);

export class Runner {
  /** @type {Worker | null} */
  #worker = null;
  #isReady = false;
  /** Slow solves in a row, for the present frame. */
  #slow = 0;
  /** @type {Preview | null} */
  #latest = null;
  /** @type {{rest: Rest, settings: Settings}[]} The worker's jobs, in order. */
  #asked = [];
  /** @type {Rest['plan']} The plan that the worker has. */
  #sent = null;
  #onSolved;

  /** @param {() => void} onSolved Called when the worker has a newer preview. */
  constructor(onSolved) {
    this.#onSolved = onSolved;
  }

  /**
   * Returns the preview at these settings or, while the worker is on its way there, at the last ones.
   * @param {Rest} rest
   * @param {Settings} settings
   */
  previewAt(rest, settings) {
    const latest = this.#latest?.rest === rest ? this.#latest : null;
    if (latest && areSame(settings, latest.settings)) return latest;
    if (!latest) this.#slow = 0;
    if (latest && this.#slow >= SLOW_SOLVES && this.#handedOver(rest, settings)) return latest;
    const began = performance.now();
    const values = rest.plan && rest.times ? solve(equationAt(rest.plan, settings), rest.horizon, rest.times) : null;
    this.#slow = performance.now() - began > QUICK_MS ? this.#slow + 1 : 0;
    this.#latest = new Preview(rest, settings, values);
    return this.#latest;
  }

  /**
   * Whether the worker takes care of it. It does not before it has started, or if it cannot start.
   * @param {Rest} rest
   * @param {Settings} settings
   */
  #handedOver(rest, settings) {
    this.#worker ??= this.#started();
    const last = this.#asked.at(-1);
    if (this.#isReady && this.#asked.length < MOST_ASKED && !(last && areSame(last.settings, settings))) {
      const {plan, horizon, times} = rest;
      this.#worker.postMessage({plan: plan === this.#sent ? null : plan, settings, horizon, times});
      this.#asked.push({rest, settings});
      this.#sent = plan;
    }
    return this.#isReady;
  }

  #started() {
    const worker = new Worker(new URL('worker.js', import.meta.url), {type: 'module'});
    worker.addEventListener('error', () => {
      this.#isReady = false;
    });
    worker.addEventListener('message', ({data}) => {
      const asked = this.#asked.shift();
      this.#isReady = true;
      if (!asked || asked.rest !== this.#latest?.rest) return;
      this.#latest = new Preview(asked.rest, asked.settings, data);
      this.#onSolved();
    });
    return worker;
  }
}

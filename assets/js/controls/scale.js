// How far τ has scaled the measured delays: a button by the τ slider that goes back to × 1, and a note in the editor.
import {onAction} from '../base/actions.js';
import {setText} from '../base/dom.js';
import {isScaled, scaleLabel} from '../state/delays.js';
import {setValue} from '../state/edits.js';
import * as store from '../state/store.js';

/** @typedef {{tau: number, measured_tau: number | undefined}} Delays */

/**
 * @param {Delays} scenario
 * @returns {Delays}
 */
const asMeasured = scenario => setValue('tau', scenario.measured_tau ?? scenario.tau)(scenario);

export function startScale() {
  const button = /** @type {HTMLElement} */ (document.getElementById('delay-scale'));
  const note = /** @type {HTMLElement} */ (document.getElementById('scale-note'));
  onAction('unscale', () => store.commit(asMeasured));
  store.subscribe((/** @type {{live?: boolean}} */ {live}) => {
    /** @type {Delays} */
    const scenario = store.scenario();
    const scaled = isScaled(scenario);
    button.toggleAttribute('hidden', scenario.measured_tau === undefined);
    if (button.ariaDisabled !== String(!scaled)) button.ariaDisabled = String(!scaled);
    setText(button.firstElementChild, scaleLabel(scenario));
    // The note takes room from the editor, so it neither comes nor goes during a drag.
    if (!live) note.hidden = !scaled;
    const running = scenario.measured_tau ? scaleLabel(scenario) : 'τ instead';
    setText(note, `Shown as measured. The results use ${running}.`);
  });
}

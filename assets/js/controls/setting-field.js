// Converts between a setting's value in the scenario (seconds, or a plain ratio) and the text of its field.
import {notNegative, positive, Refusal} from '../base/checks.js';
import {formatNumber, rounded} from '../base/numbers.js';
import {readPeriod, readShare, readTime} from '../base/units.js';

/**
 * A `NumberSetting` of core/model/setting_types.py, as components/controls/model.py sends it.
 * @typedef {object} Declaration
 * @property {string} label
 * @property {'time' | 'period' | 'share' | null} quantity
 * @property {'' | 's' | 'ms' | 'Hz' | '%'} unit The unit of the field, and of a bare number typed into it.
 * @property {boolean} allowsZero
 * @property {number} least
 * @property {boolean} whole
 * @property {{value: number, reason: string} | null} below
 * @property {boolean} optional Whether an empty field switches the setting off.
 */

const FIELD_UNITS_PER_VALUE = {'': 1, s: 1, ms: 1000, '%': 100};

/**
 * The text that the field shows for a value. It is empty for a setting that is switched off.
 * @param {Declaration} setting
 * @param {number | null} value
 * @returns {string}
 */
export function fieldText({unit}, value) {
  if (value === null) return '';
  return formatNumber(rounded(unit === 'Hz' ? 1 / value : value * FIELD_UNITS_PER_VALUE[unit], 12));
}

/**
 * The value of typed text. Throws a `Refusal` that says why the text is not valid.
 * @param {Declaration} setting
 * @param {string} text
 * @returns {number}
 */
export function fieldValue(setting, text) {
  const {below, unit} = setting;
  const subject = `The ${setting.label.toLowerCase()}`;
  const value = readQuantity(setting, text, subject);
  if (value === 0 && !setting.allowsZero) throw new Refusal(`${subject} must be above 0.`);
  if (value < setting.least) throw new Refusal(`${subject} must be at least ${setting.least}.`);
  if (setting.whole && !(Number.isInteger(value) && value < 1e15)) {
    throw new Refusal(`${subject} must be a whole number of at most 15 digits.`);
  }
  if (below && value >= below.value) {
    const limit = `${fieldText(setting, below.value)}${unit === '%' ? unit : ` ${unit}`}`.trim();
    throw new Refusal(`${subject} must be ${unit === 'Hz' ? 'above' : 'below'} ${limit}, ${below.reason}.`);
  }
  return value;
}

/**
 * @param {Declaration} setting
 * @param {string} text
 * @param {string} subject
 * @returns {number}
 */
function readQuantity({quantity, unit, allowsZero}, text, subject) {
  const check = allowsZero ? notNegative : positive;
  if (quantity === 'time') return readTime(text, subject, unit || 's', check);
  if (quantity === 'period') return readPeriod(text, subject, unit || 's');
  if (quantity === 'share') return readShare(text, subject, unit === '%' ? unit : '');
  return Number(check(text, subject));
}

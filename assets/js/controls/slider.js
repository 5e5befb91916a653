// One slider with its typed field, inside the frame that components/controls/sliders.py lays out.
import {faultOf, finite, positive} from '../base/checks.js';
import {create, setText} from '../base/dom.js';
import {clamp, formatNumber, rounded} from '../base/numbers.js';
import {readTime} from '../base/units.js';

const STEPS = 400;

export class Slider {
  /** `on` has `drag`, `nudge` and `type`, each called with the new value, and `release`. */
  constructor(root, on) {
    this.root = root;
    this.logarithmic = root.dataset.scale === 'log';
    this.range = this.logarithmic ? [0.05, 20] : [0, 0.4];
    this.unstable = [];
    this.life = new AbortController();
    const name = root.dataset.name;
    this.input = create('input', {type: 'range', min: 0, max: STEPS}, {'aria-label': name});
    this.field = create('input', {inputMode: 'decimal', autocomplete: 'off'}, {'aria-label': `${name}, typed`});
    this.rail = create('div', {className: 'rail'});
    this.#part('track').append(this.rail, this.input);
    this.#part('field').append(this.field);
    this.#listen(on);
  }

  remove() {
    this.life.abort();
  }

  #part(name) {
    return this.root.querySelector(`.slider-${name}`);
  }

  #listen(on) {
    let pressed = false;
    this.input.addEventListener('pointerdown', () => (pressed = true));
    this.input.addEventListener('input', () => {
      this.dragging = pressed;
      (pressed ? on.drag : on.nudge)(this.#valueAt(this.input.value / STEPS));
    });
    // Not `change`, which stays silent when a drag ends where it began.
    for (const type of ['pointerup', 'pointercancel', 'blur']) {
      window.addEventListener(type, () => {
        const dragged = this.dragging;
        pressed = this.dragging = false;
        if (dragged) on.release();
      }, {signal: this.life.signal});
    }
    this.field.addEventListener('change', () => {
      const check = {log: positive, linear: readTime, auto: finite}[this.root.dataset.scale];
      const fault = faultOf(() => on.type(check(this.field.value, `The ${this.root.dataset.name}`)));
      if (fault) this.#complain(`${fault} It stays at ${formatNumber(this.value)}.`);
      else this.#showValue();
    });
    this.field.addEventListener('keydown', event => {
      if (event.key === 'Escape') this.#showValue();
    });
  }

  #complain(message) {
    setText(this.#part('error'), message);
    this.field.setAttribute('aria-invalid', Boolean(message));
  }

  #valueAt(share) {
    const [low, high] = this.range;
    return rounded(this.logarithmic ? low * (high / low) ** share : low + share * (high - low));
  }

  #shareOf(value) {
    const [low, high] = this.range;
    return clamp(this.logarithmic ? Math.log(Math.max(value, 0) / low) / Math.log(high / low) : (value - low) / (high - low), 0, 1);
  }

  #showValue() {
    this.root.dataset.value = this.value;
    const whole = formatNumber(this.value), fits = whole.length <= 10; // A measured delay may have 16 digits.
    this.field.value = this.field.defaultValue = fits ? whole : formatNumber(rounded(this.value, 5));
    if (!fits || this.field.title) this.field.title = fits ? '' : whole;
    this.field.classList.toggle('long', this.field.value.length > 6);
    this.input.setAttribute('aria-valuetext', this.field.value);
    this.#complain('');
  }

  /** A value past the range leaves the thumb at the end. */
  #placeThumb() {
    const agrees = this.#valueAt(this.input.value / STEPS) === this.value;
    if (!this.dragging && !agrees) this.input.value = Math.round(STEPS * this.#shareOf(this.value));
  }

  setValue(value) {
    if (value === this.value && this.field.ariaInvalid !== 'true') return;
    this.value = value;
    this.#showValue();
    this.#placeThumb();
  }

  /** Ignored during a drag, whose release brings the range again. */
  setRange(range) {
    if (this.dragging) return;
    this.range = range;
    if (this.root.dataset.scale === 'auto') this.logarithmic = range[0] > 0;
    setText(this.#part('low'), formatNumber(range[0]));
    setText(this.#part('high'), formatNumber(range[1]));
    this.#placeThumb();
  }

  /** Stretches are [from, to], where `to` may be null for no end. */
  markUnstable(stretches) {
    const shares = stretches.map(([from, to]) => [this.#shareOf(from), to === null ? 1 : this.#shareOf(to)]);
    if (String(shares) === String(this.unstable)) return;
    this.unstable = shares;
    const hatch = ([from, to]) =>
      create('span', {className: 'hatch'}, {style: `left: ${100 * from}%; right: ${100 * (1 - to)}%`});
    this.rail.replaceChildren(...shares.map(hatch));
  }
}

// After Next, a question's choices or Reveal may lie under the finger. The second half of a double tap must miss them.

const MILLISECONDS = 450;
const PIXELS = 30;

/** @param {() => boolean} isAsking Whether the step waits for a choice. */
export function ignoreDoubleTaps(isAsking) {
  /** @type {MouseEvent | null} The click on Next, if it was the last one. */
  let last = null;
  /** @param {MouseEvent} event */
  const onClick = event => {
    if (!event.detail) return; // It comes from the keyboard or from a script.
    const target = /** @type {Element} */ (event.target);
    // Safari on a phone does not count taps.
    const isSoon = last && (event.detail > 1 || event.timeStamp - last.timeStamp < MILLISECONDS);
    const isNear = last && Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY) < PIXELS;
    if (isSoon && isNear && isAsking() && target.closest('#lesson')) event.stopPropagation();
    else last = target.closest('#step-on') ? event : null;
  };
  document.addEventListener('click', onClick, true);
}

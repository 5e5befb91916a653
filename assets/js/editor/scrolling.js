// In a lesson or an embedded panel the drawing is part of a text: a swipe or the wheel over it scrolls the page.
import {byId} from '../base/dom.js';
import {onStage} from '../results/layout.js';
import {onSelection} from '../state/selection.js';

/** @typedef {any} Cytoscape Its instance, or a collection of its elements. The library comes without types. */

/** @param {Cytoscape} cy */
export function startScrolling(cy) {
  const page = /** @type {HTMLElement} */ (byId('lab'));
  const canvas = /** @type {HTMLElement} */ (byId('canvas'));
  const follow = () => {
    const isFixed = page.matches('.staged:not(.enlarged), .embedded');
    cy.userPanningEnabled(!isFixed).userZoomingEnabled(!isFixed);
    canvas.classList.toggle('fixed', isFixed);
  };
  onStage(follow);
  follow();

  // A finger that starts on an agent moves, links or shoves it. Cytoscape must not see any other one move.
  let holdsAgent = false;
  cy.on('tapstart', (/** @type {Cytoscape} */ {target}) => {
    holdsAgent = target !== cy && target.isNode();
  });
  /** @param {TouchEvent} event */
  const onTouchMove = event => {
    if (!canvas.classList.contains('fixed')) return;
    if (!holdsAgent) event.stopPropagation();
    else if (event.cancelable) event.preventDefault();
  };
  canvas.addEventListener('touchmove', onTouchMove, {passive: false});
  // The browser has begun to scroll, so the touch must not end as a tap on whatever it began on.
  canvas.addEventListener('pointercancel', () => window.dispatchEvent(new Event('touchcancel')));
  revealFieldsOnSelection(canvas);
}

/**
 * On a phone the selection's fields may lie behind the sliders. The page scrolls once the finger is up.
 * @param {HTMLElement} canvas
 */
function revealFieldsOnSelection(canvas) {
  let isPressed = false;
  let isDue = false;
  const reveal = () => {
    if (isPressed || !isDue) return;
    isDue = false;
    const dock = /** @type {HTMLElement} */ (document.querySelector('.controls'));
    const fields = document.querySelector('#inspector.open')?.getBoundingClientRect();
    if (!fields?.height || getComputedStyle(dock).position !== 'fixed') return;
    window.scrollBy(0, Math.max(fields.bottom + 8 - dock.getBoundingClientRect().top, 0));
  };
  canvas.addEventListener('pointerdown', () => {
    isPressed = true;
  });
  for (const type of ['pointerup', 'pointercancel']) {
    window.addEventListener(type, () => {
      isPressed = false;
      requestAnimationFrame(reveal);
    });
  }
  onSelection(() => {
    isDue = true;
    requestAnimationFrame(reveal);
  });
}

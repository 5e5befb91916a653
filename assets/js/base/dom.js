// Short ways into the document and into Dash.
export const byId = id => document.getElementById(id);
export const all = (selector, root = document) => [...root.querySelectorAll(selector)];
export const setProps = (id, props) => window.dash_clientside.set_props(id, props);
export const cssColour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
export const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));

/** Safari has `checkVisibility` only since 17.4. */
export const isVisible = element => element.getClientRects().length > 0 && getComputedStyle(element).visibility === 'visible';

export function create(tag, properties = {}, attributes = {}) {
  const element = Object.assign(document.createElement(tag), properties);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
  return element;
}

/** Unchanged text is left alone, which saves a layout in each frame of a drag. */
export function setText(element, text) {
  if (element.textContent === text) return;
  // Replacing the node would make the browser try every rule with `:has(:empty)` again, on the whole page.
  const {firstChild, lastChild} = element;
  if (text && firstChild === lastChild && firstChild?.nodeType === Node.TEXT_NODE) firstChild.data = text;
  else element.textContent = text;
}

/** "τc = 0.198 s" stays on one line. */
export function setSentence(element, text) {
  if (element.textContent === text) return;
  const parts = text.split(/((?:\S{1,3} = )?−?\d[\d.,e−]{0,20} s\b|\S{1,3} = \S{1,20})/);
  element.replaceChildren(...parts.map((part, place) => (place % 2 ? create('span', {className: 'unbroken', textContent: part}) : part)));
}

export async function until(find) {
  while (!find()) await pause(10);
  return find();
}

/** A field applies its text when it loses the focus. */
export function commitTyping() {
  const field = document.activeElement;
  field?.blur();
  field?.focus({preventScroll: true});
}

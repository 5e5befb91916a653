// Buttons name an action in `data-action`. Modules say here what each does, and which keys do it too.
import {all, setProps} from './dom.js';

const actions = new Map(), shortcuts = new Map();

/** Keys are written like "delete" or "mod+shift+z", where mod is Ctrl or Cmd. */
export function onAction(name, run, ...keys) {
  actions.set(name, run);
  keys.forEach(key => shortcuts.set(key, run));
}

export function enableAction(name, enabled) {
  all(`[data-action="${name}"]`).forEach(button => button.toggleAttribute('disabled', !enabled));
}

/** Whether keys belong to a field, a menu or a dialog. */
export const isTyping = target =>
  Boolean(target.closest?.('input:not([type=range], [type=checkbox]), textarea, select, [role=dialog], [role=menu]'));

/** Saving works anywhere, and undo also in a field that has nothing of its own to undo. */
function isOurs(key, target) {
  const untouched = target.matches?.('#lab input') && target.value === target.defaultValue;
  return !isTyping(target) || key === 'mod+s' || (key.startsWith('mod+') && untouched);
}

export function startActions() {
  // An edit in the middle of a gesture would change what the gesture is holding.
  let pressing = false;
  for (const type of ['pointerdown', 'pointerup', 'pointercancel', 'contextmenu', 'blur']) {
    window.addEventListener(type, event => (pressing = type === 'pointerdown' && event.button === 0), type !== 'blur');
  }
  document.addEventListener('click', event => {
    const button = event.target.closest('[data-action]');
    if (button) actions.get(button.dataset.action)(button);
    const opener = event.target.closest('[data-dialog]');
    if (opener) setProps(opener.dataset.dialog, {opened: true});
  });
  // Mantine opens a menu with the focus on an empty box, which is neither a menu item nor of use to a screen reader.
  document.addEventListener('focusin', ({target}) => {
    if (!target.matches?.('[role=menu] > [data-autofocus]')) return;
    target.hidden = true;
    target.parentElement.querySelector('[data-menu-item]').focus({preventScroll: true});
  });
  document.addEventListener('keydown', event => {
    const held = `${event.ctrlKey || event.metaKey ? 'mod+' : ''}${event.shiftKey ? 'shift+' : ''}`;
    const key = held + event.key?.toLowerCase(), run = shortcuts.get(key);
    if (!run || event.altKey || event.defaultPrevented || !isOurs(key, event.target)) return;
    event.preventDefault();
    if (!pressing || key === 'escape') run();
  });
}

// Buttons name an action in `data-action`. Modules say here what each does, and which keys do it too.
import {all} from './dom.js';

const actions = new Map(), shortcuts = new Map();

/** Keys are written like "delete" or "mod+shift+z", where mod is Ctrl or Cmd. */
export function onAction(name, run, ...keys) {
  actions.set(name, run);
  keys.forEach(key => shortcuts.set(key, run));
}

export function enableAction(name, enabled) {
  all(`[data-action="${name}"]`).forEach(button => (button.disabled = !enabled));
}

/** Whether keys belong to a field, a menu or a dialog. */
export const isTyping = target =>
  Boolean(target.closest?.('input:not([type=range]), textarea, select, [role=dialog], [role=menu]'));

export function startActions() {
  document.addEventListener('click', event => {
    const button = event.target.closest('[data-action]');
    if (button) actions.get(button.dataset.action)(button);
  });
  document.addEventListener('keydown', event => {
    const held = `${event.ctrlKey || event.metaKey ? 'mod+' : ''}${event.shiftKey ? 'shift+' : ''}`;
    const run = shortcuts.get(held + event.key?.toLowerCase());
    if (!run || event.altKey || event.defaultPrevented || isTyping(event.target)) return;
    event.preventDefault();
    run();
  });
}

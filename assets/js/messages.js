// Messages to the user. All of them are set as text, never as HTML.
import {onAction} from './actions.js';
import {byId, setProps, setSentence} from './dom.js';

let sent = 0, cleared = 0;

function toast(message, options) {
  setProps('toasts', {sendNotifications: [{action: 'show', id: `toast-${++sent}`, message, withBorder: true, closeButtonProps: {'aria-label': 'Dismiss'}, ...options}]});
}

export const showError = (message, title) => toast(message, {title, color: 'orange', autoClose: 20000});
export const showNote = (message, title) => toast(message, {title, autoClose: 20000});
export const showHint = message => toast(message, {autoClose: 3000 + 40 * message.length});

/** For when what they complained of has been put right. */
export function clearMessages() {
  const ids = Array.from({length: sent - cleared}, () => `toast-${++cleared}`);
  if (ids.length) setProps('toasts', {hideNotifications: ids});
}

/** Wraps an action that asks the server, so that its failure is shown. */
export const reporting = action => (...given) => action(...given).catch(error => showError(error.message));

/** What an import decided, under the editor. Without an argument it closes. */
export function showNotice(notice) {
  byId('notice').classList.toggle('open', Boolean(notice));
  if (!notice) return;
  byId('notice').classList.toggle('flippable', Boolean(notice.flip));
  byId('notice-title').textContent = notice.title;
  Object.assign(byId('notice-other'), {hidden: !notice.other, textContent: notice.other?.label ?? '', value: JSON.stringify(notice.other?.options)});
  setSentence(byId('notice-text'), notice.notes.join(' '));
}

onAction('dismiss', () => showNotice());

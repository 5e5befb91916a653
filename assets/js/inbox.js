// Edits and messages from Dash callbacks (components/inbox.py).
import {byId} from './dom.js';
import * as edits from './edits.js';
import {showError, showNotice} from './messages.js';
import * as store from './store.js';

export function receive(message) {
  byId('lab').classList.remove('reading');
  if (message.error) showError(message.error, message.title);
  if (!message.edit) return;
  store.commit(edits[message.edit](...message.arguments), {fresh: message.fresh, fit: message.fit});
  if (message.notice) showNotice(message.notice);
}

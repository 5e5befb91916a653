// Hands a file to components/importing.py.
import {onAction} from './actions.js';
import {byId, setProps} from './dom.js';
import {reverseAll} from './edits.js';
import {showError, showNotice} from './messages.js';
import * as store from './store.js';

/** `url` is a data URL from dcc.Upload, whose own size limit would drop a file in silence. */
export function importUpload(url, name) {
  if (!url) return;
  setProps('upload', {contents: null}); // Or the same file could not be chosen twice in a row.
  const contents = url.includes(',') ? url.slice(url.indexOf(',') + 1) : '';
  const most = Number(byId('lab').dataset.mostBytes);
  if (0.75 * contents.length > most + 2) {
    showError(`The file is larger than the limit of ${most / 2 ** 20} MB.`, `Could not read ${name}`);
    return;
  }
  byId('lab').classList.add('reading');
  setProps('import-file', {data: {name, contents, options: {}, at: Date.now()}});
}

onAction('flip', () => {
  store.commit(reverseAll());
  showNotice({title: byId('notice-title').textContent, notes: ['Reversed every link: rows now receive.']});
});

// Notes about an import are about that network, with its links as they were read.
store.subscribe(({fresh, before}) => {
  if (fresh || before.links !== store.scenario().links) showNotice();
});

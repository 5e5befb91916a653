// A chosen, dropped or pasted file goes to components/files/importing.py.
import {isTyping, onAction} from '../base/actions.js';
import {toBase64} from '../base/bytes.js';
import {limits} from '../base/checks.js';
import {byId, create, setProps} from '../base/dom.js';
import {currentTab} from '../base/tabs.js';
import {clearMessages, showError, showHint, showNotice, withButtons} from '../base/messages.js';
import {serverAnswers} from '../server/server.js';
import * as store from '../state/store.js';

let lastFile = null, refused = null;

async function importFile(file) {
  const refuse = message => showError(message, `${file.name || 'Pasted text'} could not be read`);
  if (file.size > limits().bytes) return refuse(`It is larger than the limit of ${limits().bytes / 2 ** 20} MB.`);
  const contents = await toBase64(file).catch(() => null);
  if (contents === null) return refuse('It is a folder, or the browser may not open it.');
  if (!(await serverAnswers())) return refuse('The server does not answer.');
  lastFile = {name: file.name, contents};
  read({});
}

function read(options) {
  byId('lab').classList.add('reading');
  setProps('import-file', {data: {...lastFile, options, at: Date.now()}});
}

/** A refusal of the last file, with a button for each other way to read it, as Dash components. */
export function withOffers(error, offers) {
  clearMessages(); // The buttons of an earlier refusal would now act on this file.
  refused = lastFile;
  return withButtons(error, offers.map(({label, options}) => ({label, action: 'retry', value: JSON.stringify(options)})));
}

export const importText = (text, name = '') => importFile(new File([text], name));

function importFirst(files) {
  if (files.length > 1) showHint(`One file at a time: opening ${files[0].name}.`);
  if (files.length) importFile(files[0]);
}

function acceptDrops() {
  const hasFiles = event => event.dataTransfer.types.includes('Files');
  const invite = on => byId('lab').classList.toggle('dropping', on);
  const accept = event => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    invite(true);
  };
  // If the element under the file has just changed, as in a plot that is redrawn, `dragenter` alone decides the drop.
  window.addEventListener('dragenter', accept);
  window.addEventListener('dragover', accept);
  window.addEventListener('dragleave', event => event.relatedTarget || invite(false));
  window.addEventListener('drop', event => {
    invite(false);
    if (!hasFiles(event)) return;
    event.preventDefault();
    importFirst(event.dataTransfer.files);
  });
}

export function startImporting() {
  const picker = create('input', {type: 'file'});
  picker.onchange = () => {
    importFirst([...picker.files]);
    picker.value = ''; // Or the same file could not be chosen twice in a row.
  };
  byId('upload').append(picker);
  onAction('choose-file', () => picker.click());
  acceptDrops();

  onAction('read-pasted', () => importText(byId('pasted').value));
  document.addEventListener('paste', ({target, clipboardData}) => {
    if (isTyping(target)) return;
    if (['agents', 'links'].includes(currentTab())) return showHint('Click the cell where the paste should start.');
    // Spreadsheets put a picture of the cells beside their text.
    const text = clipboardData.getData('text/plain'), files = [...clipboardData.files];
    if (text.trim() && files.every(file => file.type.startsWith('image/'))) importText(text);
    else importFirst(files);
  });

  let noticed = null; // A later file may have been refused, which leaves the notice as it is.
  store.subscribe(({fresh}) => fresh && (noticed = lastFile));
  onAction('reread', ({value}) => ((lastFile = noticed), read(JSON.parse(value))));
  onAction('retry', ({value}) => ((lastFile = refused), read(JSON.parse(value))));
  // Notes about an import are about that network, with its links as they were read.
  store.subscribe(({fresh, before}) => (fresh || before.links !== store.scenario().links) && showNotice());
}

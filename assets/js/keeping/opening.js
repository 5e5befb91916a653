// What the page opens (components/opening.py).
import {replace} from '../edits.js';
import {reporting, showError} from '../messages.js';
import {post} from '../server.js';
import * as store from '../store.js';
import {lastWork, markExample, preserve, resume} from './autosave.js';

const TROUBLES = {
  address: ['Part of the address was left out', ''],
  link: ['The link could not be opened', ' It is still in the address bar.'],
  autosave: ['The autosave could not be opened', ' Its text is kept under Import, Recent work.'],
};

function finish(errors) {
  Object.entries(errors).forEach(([part, error]) => showError(error + TROUBLES[part][1], TROUBLES[part][0]));
  // Cleared, so that a reload keeps later edits.
  history.replaceState(null, '', location.pathname + (errors.link ? location.hash : ''));
}

/** Asks at once, and returns the function that shows the answer when the page is ready for it. */
export function requestOpening() {
  const work = lastWork(), {search, hash} = location;
  const reply = post('open', {search, fragment: hash, autosave: work.text?.toWellFormed(), reloaded: work.reloaded});
  return async () => {
    const {kept, asked, example, errors} = await reply;
    if (errors.autosave) preserve(work);
    if (kept) resume(work, kept);
    if (example) markExample(asked);
    store.begin(asked ?? kept, asked && kept);
    finish(errors);
    window.addEventListener('hashchange', reporting(openPastedLink));
  };
}

/** A link pasted into the address bar of an open page does not reload it. */
async function openPastedLink() {
  if (!location.hash.startsWith('#scenario=')) return;
  const {asked, errors} = await post('open', {fragment: location.hash});
  if (!errors.link) store.commit(replace(asked), {fresh: true});
  finish(errors);
}

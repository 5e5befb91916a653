// Giving things to the user: a download, or the clipboard.
import {create} from './dom.js';
import {showHint} from './messages.js';

export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  create('a', {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** Browsers offer the clipboard API only on localhost and over HTTPS. Safari copies only a selection, and only at once. */
function copyTheOldWay(text) {
  const focused = document.activeElement, field = create('textarea', {value: text, readOnly: true, className: 'unseen'});
  (document.querySelector('[role=dialog]') ?? document.body).prepend(field); // A dialog keeps the focus to itself.
  field.focus({preventScroll: true});
  field.setSelectionRange(0, text.length);
  const copied = document.execCommand('copy');
  field.remove();
  focused?.focus({preventScroll: true});
  return copied;
}

export async function copy(text, what) {
  const copied = navigator.clipboard && (await navigator.clipboard.writeText(text).then(() => true, () => false));
  if (copied || copyTheOldWay(text)) {
    showHint(`Copied ${what}.`);
  } else {
    download('copied.txt', text);
    showHint(`The browser would not copy ${what}, so it was saved as a file.`);
  }
}

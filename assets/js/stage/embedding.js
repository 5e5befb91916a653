// `?panel=NAME` shows one live panel, for a course page. It neither reads nor writes the visitor's autosave.
import {byId, create} from '../dom.js';
import {showError} from '../messages.js';
import {openPlayback} from '../playback/player.js';
import {enlarge, reveal} from './layout.js';

const query = new URLSearchParams(location.search);
/** A lesson chooses its own panels. */
export const embeddedPanel = query.has('lesson') || location.hash.startsWith('#lesson=') ? null : query.get('panel');

export function startEmbedding() {
  if (!embeddedPanel) return;
  const card = reveal(embeddedPanel), whole = new URL(location);
  if (!card) return showError(`There is no panel “${embeddedPanel}”, so all are shown.`, 'Part of the address was left out');
  whole.searchParams.delete('panel');
  const link = create('a', {href: whole, target: '_blank', textContent: 'Open in full', className: 'button chip'});
  document.querySelector(`[data-card="${card}"] [data-action="enlarge"]`).after(link);
  byId('lab').classList.add('embedded');
  enlarge(card);
  if (embeddedPanel === 'vehicles') openPlayback({view: 'vehicles', run: true});
}

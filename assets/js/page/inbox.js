// Edits and messages from Dash callbacks (components/widgets/edit_channel.py).
import {byId, isVisible, setProps} from '../base/dom.js';
import * as edits from '../state/edits.js';
import {withOffers} from '../files/importing.js';
import {markExample, markOpened} from '../state/autosave.js';
import {openLesson} from '../lessons/lesson.js';
import {clearMessages, showError, showHint, showNotice} from '../base/messages.js';
import {closeModel, hasOwnModel, openModel} from '../controls/model.js';
import {editProtocol} from '../controls/protocol-editor.js';
import {protocol} from '../state/protocol.js';
import {same} from '../base/same.js';
import * as store from '../state/store.js';

/** Counts changes to the agents and links, so that an edit computed from older ones is known for what it is. */
let revision = 0;
/** The last computed edit, and the revision that it made. */
let applied = {};
const TITLES = {setNetwork: 'The repair was not applied', placeAll: 'The agents were not arranged', setStates: 'The initial states were not set'};

function refuseStale({edit, revision: base}) {
  const doubleClick = edit === 'setNetwork' && applied.edit === edit && applied.revision === revision && base === revision - 1;
  if (!doubleClick) showError('The network changed while this was being computed. Your change is kept; try again.', TITLES[edit] ?? 'The change was not applied');
}

export function startInbox() {
  store.subscribe(({before, fresh, live}) => {
    const scenario = store.scenario();
    if (!fresh && (live || (before.agents === scenario.agents && before.links === scenario.links))) return;
    setProps('scenario', {data: {revision: ++revision, scenario}});
  });
}

function takeProtocol(text) {
  if (byId('model-opener').disabled) return showHint('This step keeps the model fixed. Leave the lesson to change anything.');
  openModel();
  editProtocol(text);
}

export function receive(message) {
  byId('lab').classList.remove('reading');
  // Pasted text that is refused stays in its dialog, to be corrected.
  const pasting = Boolean(byId('pasted') && isVisible(byId('pasted')));
  const error = message.offers?.length ? withOffers(message.error, message.offers) : message.error;
  setProps('paste-error', {children: (pasting && error) || ''});
  if (message.error && !pasting) showError(error, message.title);
  if (!message.error) setProps('paste-dialog', {opened: false});
  if (message.lesson !== undefined) return openLesson({source: message.lesson}, `${message.title} could not be read`);
  if (message.protocol !== undefined) return takeProtocol(message.protocol);
  if (!message.edit) return;
  if ((message.revision ?? revision) !== revision) return refuseStale(message);
  if (message.fresh) (message.example ? markExample : markOpened)(message.arguments[0], message.name);
  const model = edits.modelOf(store.scenario()), typed = !protocol().about;
  if (message.fresh) clearMessages();
  store.commit(edits[message.edit](...message.arguments), {fresh: message.fresh, fit: message.fit});
  applied = {edit: message.edit, revision};
  const now = edits.modelOf(store.scenario());
  if ((message.notice || (message.example && typed)) && Object.keys(model).some(name => !same(model[name], now[name]))) {
    showHint(`The model is the paper’s again${hasOwnModel() ? ', except for the protocol' : ''}. Undo brings yours back, with its network.`);
  }
  if (message.notice) closeModel(); // It would hide the notice.
  if (message.notice) showNotice(message.notice);
  if (message.hint) showHint(message.hint);
}

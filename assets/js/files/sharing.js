// The Share dialog (components/files/sharing.py): a link to the scenario, to the lesson, or to one panel.
import {onAction} from '../base/actions.js';
import {all, byId, create, setProps, until} from '../base/dom.js';
import {copy} from '../base/handover.js';
import {lessonLink} from '../lessons/lesson.js';
import {reporting} from '../base/messages.js';
import {post} from '../server/server.js';
import * as store from '../state/store.js';

const LONG = 8000;
let fragment = '', link = '', kind = 'scenario', panel = 'states';

/** Replaces the host's content with a QR code, or with nothing if the text is too long for one. */
export async function showCode(host, text) {
  host.dataset.text = text;
  const {picture} = await post('qr', {text});
  if (host.dataset.text === text) host.replaceChildren(...(picture ? [create('img', {src: picture, alt: 'QR code of the link'})] : []));
}

function panelChoices() {
  const views = all('[data-panel]').flatMap(card => {
    const tabs = all('[data-view]', card).map(tab => [tab.dataset.view, tab.textContent]);
    return tabs.length ? tabs : [[card.dataset.panel, card.ariaLabel]];
  });
  return [['network', 'Network'], ['vehicles', 'Vehicles'], ...views].map(([value, textContent]) =>
    create('button', {className: 'button', textContent}, {'data-action': 'share-panel', 'data-value': value}));
}

/** Returns whether another device can open it. */
function showLink() {
  const local = ['127.0.0.1', 'localhost', '[::1]'].includes(location.hostname), {join} = byId('lab').dataset;
  const tail = {scenario: fragment, lesson: lessonLink(), panel: `?panel=${panel}${fragment}`}[kind];
  link = (local && join ? join : location.origin + location.pathname) + tail;
  const caveats = [
    local && !join && 'This address is your own machine. Others can paste the link into their own Consensus Lab. For a phone to open it, start with --classroom.',
    kind === 'panel' && (!local || join) && link.startsWith('http:') && 'A course page on https will not show this http address in a frame. Link to it instead, or host Consensus Lab on https.',
    link.length > LONG && `At ${link.length.toLocaleString('en')} characters it may be cut off on its way; a file is safer.`,
  ];
  setProps('share-link', {value: link});
  setProps('share-caveat', {children: caveats.filter(Boolean).join(' ')});
  return !local || Boolean(join);
}

function show() {
  const reachable = showLink();
  all('[data-action="share-kind"]').forEach(button => {
    Object.assign(button, {ariaPressed: button.dataset.value === kind, hidden: button.dataset.value === 'lesson' && !lessonLink()});
  });
  all('[data-action="share-panel"]').forEach(button => (button.ariaPressed = button.dataset.value === panel));
  all('#share-panels, [data-action="copy-embed"]').forEach(part => (part.hidden = kind !== 'panel'));
  byId('share-code').hidden = !reachable || kind === 'panel';
  if (!byId('share-code').hidden) reporting(showCode)(byId('share-code'), link);
}

async function share() {
  ({fragment} = await post('share', store.scenario()));
  kind = lessonLink() ? 'lesson' : 'scenario';
  showLink();
  setProps('share-dialog', {opened: true});
  (await until(() => byId('share-panels'))).replaceChildren(...panelChoices());
  show();
}

export function startSharing() {
  onAction('share', reporting(share));
  onAction('share-kind', ({dataset}) => ((kind = dataset.value), show()));
  onAction('share-panel', ({dataset}) => ((panel = dataset.value), show()));
  onAction('copy-link', () => copy(link, 'the link'));
  onAction('copy-embed', () => copy(`<iframe src="${link}" style="width: 100%; max-width: 720px; border: 0" height="560" title="Consensus Lab"></iframe>`, 'the code'));
}

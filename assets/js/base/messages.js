// Messages to the user. All of them are set as text, never as HTML.
import {onAction} from './actions.js';
import {byId, create, setProps, setSentence} from './dom.js';

let sent = 0, cleared = 0;

function toast(message, options) {
  setProps('toasts', {sendNotifications: [{action: 'show', id: `toast-${++sent}`, message, withBorder: true, closeButtonProps: {'aria-label': 'Dismiss'}, ...options}]});
}

export const showError = (message, title) => toast(message, {title, color: 'orange', autoClose: 20000});
export const showNote = (message, title) => toast(message, {title, autoClose: 20000});
export const showHint = message => toast(message, {autoClose: 3000 + 40 * message.length});

/** A message with buttons, as Dash components. Each button is {label, action, value}. */
export function withButtons(message, buttons) {
  const element = (type, props) => ({namespace: 'dash_html_components', type, props});
  const children = buttons.map(({label, action, value}) => element('Button', {children: label, className: 'button chip', value, 'data-action': action}));
  return element('Span', {children: [message, element('Span', {className: 'chips ways-out', children})]});
}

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
  byId('notice-title').textContent = notice.title;
  byId('notice-cautions').replaceChildren(...(notice.cautions ?? []).map(text => {
    const caution = create('p');
    setSentence(caution, text);
    return caution;
  }));
  byId('notice-offers').replaceChildren(...(notice.offers ?? []).map(({label, options}) => {
    const offer = create('button', {className: 'button chip', textContent: label, value: JSON.stringify(options)});
    offer.dataset.action = 'reread';
    return offer;
  }));
  byId('notice-cautions').parentElement.scrollTop = 0;
  setSentence(byId('notice-text'), notice.notes.join(' '));
}

onAction('dismiss', () => showNotice());

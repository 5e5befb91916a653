// The Share dialog (components/sharing.py).
import {onAction} from '../actions.js';
import {setProps} from '../dom.js';
import {copy} from '../handover.js';
import {reporting} from '../messages.js';
import {post} from '../server.js';
import * as store from '../store.js';

const LONG = 8000;
let link = '';

async function share() {
  const {fragment} = await post('share', store.scenario());
  link = location.origin + location.pathname + fragment;
  const caveats = [
    ['127.0.0.1', 'localhost', '[::1]'].includes(location.hostname) &&
      'This address is your own machine. Others can paste the link into their own Consensus Lab.',
    link.length > LONG && `At ${link.length.toLocaleString('en')} characters it may be cut off on its way; a file is safer.`,
  ];
  setProps('share-link', {value: link});
  setProps('share-caveat', {children: caveats.filter(Boolean).join(' ')});
  setProps('share-dialog', {opened: true});
}

export function startSharing() {
  onAction('share', reporting(share));
  onAction('copy-link', () => copy(link, 'the link'));
}

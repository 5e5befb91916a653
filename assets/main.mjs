// Starts the page: gesture → named edit → the scenario → a frame from the server → the picture.
import {startActions} from './js/actions.js';
import {startControls} from './js/controls.js';
import {byId, setProps, until} from './js/dom.js';
import {startEditor} from './js/editor/editor.js';
import {importUpload} from './js/importing.js';
import {receive} from './js/inbox.js';
import {showError} from './js/messages.js';
import {startPlots} from './js/plots.js';
import {post} from './js/server.js';
import * as store from './js/store.js';
import {startSync} from './js/sync.js';
import {startTheme} from './js/theme.js';
import {showTrouble} from './js/verdict.js';

// What Dash's client-side callbacks call.
window.lab = {receive, importUpload};

const opening = post('open', {search: location.search});
const cy = await until(() => byId('network')?._cyreg?.cy);

startTheme();
startActions();
startControls();
startEditor(cy);
startPlots();
startSync();
store.subscribe(change => change.live || setProps('scenario', {data: store.scenario()}));

try {
  const {scenario, errors} = await opening;
  store.begin(scenario);
  errors.forEach(error => showError(error, 'Part of the address was left out'));
  history.replaceState(null, '', location.pathname);
} catch (error) {
  showTrouble(error.message, 'Reload the page to try again.');
}

// Starts the page: gesture → named edit → the scenario → a frame from the server → the picture.
import {startActions} from './js/base/actions.js';
import {startControls} from './js/controls/controls.js';
import {startGainSliders} from './js/controls/gain-sliders.js';
import {startProtocolEditor} from './js/controls/protocol-editor.js';
import {startProtocol} from './js/state/protocol.js';
import {byId, until} from './js/base/dom.js';
import {startEditor} from './js/editor/editor.js';
import {startExporting} from './js/files/exporting.js';
import {startImporting} from './js/files/importing.js';
import {startImprove} from './js/improve/drawer.js';
import {receive, startInbox} from './js/page/inbox.js';
import {startAutosave} from './js/state/autosave.js';
import {requestOpening} from './js/page/opening.js';
import {startRecent} from './js/files/recent.js';
import {startSharing} from './js/files/sharing.js';
import {startLessons} from './js/lessons/lesson.js';
import {startSheet} from './js/files/sheet.js';
import {startMatrices} from './js/editor/matrices.js';
import {startPlayback} from './js/playback/player.js';
import {startPlots} from './js/results/plots.js';
import {embeddedPanel, startEmbedding} from './js/page/embedding.js';
import {startStage} from './js/results/layout.js';
import {startPresenting} from './js/page/presenting.js';
import {startFrames} from './js/frames/page-loop.js';
import {failureMessage, nameTab} from './js/server/dash-hooks.js';
import {startTables} from './js/tables/tables.js';
import {startTheme} from './js/base/theme.js';
import {showTrouble} from './js/results/verdict.js';

// What Dash's client-side callbacks and renderer hooks call.
window.lab = {
  receive,
  nameTab,
  reportFailure(callback, result) {
    const error = failureMessage(callback, result);
    if (error) receive({error});
  },
};

const open = requestOpening();
const cy = await until(() => byId('network')?._cyreg?.cy);

startTheme();
startActions();
startProtocol();
startControls();
startGainSliders();
startProtocolEditor();
startEditor(cy);
startTables();
startMatrices();
startPlots();
startImporting();
startExporting();
startSharing();
startRecent();
if (!embeddedPanel) startAutosave();
startFrames();
startImprove();
startInbox();
startStage();
startPlayback(cy);
startLessons();
startSheet();
startPresenting();
startEmbedding();

await open().catch(error => showTrouble(error.message, 'Reload the page to try again.'));

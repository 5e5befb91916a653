// Starts the page: gesture → named edit → the scenario → a frame from the server → the picture.
import {startActions} from './js/actions.js';
import {startControls} from './js/controls.js';
import {byId, until} from './js/dom.js';
import {startEditor} from './js/editor/editor.js';
import {startExporting} from './js/exporting.js';
import {startImporting} from './js/importing.js';
import {startImprove} from './js/improve/drawer.js';
import {receive, startInbox} from './js/inbox.js';
import {startAutosave} from './js/keeping/autosave.js';
import {requestOpening} from './js/keeping/opening.js';
import {startRecent} from './js/keeping/recent.js';
import {startSharing} from './js/keeping/sharing.js';
import {startLessons} from './js/lessons/lesson.js';
import {startMatrices} from './js/matrices.js';
import {startPlayback} from './js/playback/player.js';
import {startPlots} from './js/plots.js';
import {embeddedPanel, startEmbedding} from './js/stage/embedding.js';
import {startStage} from './js/stage/layout.js';
import {startPresenting} from './js/stage/presenting.js';
import {startSync} from './js/sync.js';
import {startTables} from './js/tables/tables.js';
import {startTheme} from './js/theme.js';
import {showTrouble} from './js/verdict.js';

// What Dash's client-side callbacks call.
window.lab = {receive};

const open = requestOpening();
const cy = await until(() => byId('network')?._cyreg?.cy);

startTheme();
startActions();
startControls();
startEditor(cy);
startTables();
startMatrices();
startPlots();
startImporting();
startExporting();
startSharing();
startRecent();
if (!embeddedPanel) startAutosave();
startSync();
startImprove();
startInbox();
startStage();
startPlayback(cy);
startLessons();
startPresenting();
startEmbedding();

await open().catch(error => showTrouble(error.message, 'Reload the page to try again.'));

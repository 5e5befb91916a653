// The buttons of the Export dialog (components/exporting.py).
import {onAction} from './actions.js';
import {fromBase64} from './bytes.js';
import {commitTyping} from './dom.js';
import {download} from './handover.js';
import {reporting, showNote} from './messages.js';
import {plotly} from './plotly.js';
import {selection} from './selection.js';
import {post, postAbout} from './server.js';
import * as store from './store.js';
import {setting, shownAxes} from './sync.js';

const PICTURE = {width: 720, height: 480};

function hand({name, contents, notes}) {
  download(name, fromBase64(contents));
  if (notes.length) showNote(notes.join(' '), name);
}

async function save(button) {
  commitTyping();
  hand(await post('save', {scenario: store.scenario(), suffix: button?.dataset.suffix ?? '.lab.json'}));
}

/** Always on white, being meant for documents. */
async function exportPlot({dataset: {of: panel, name: view, kind}}) {
  const reply = await postAbout('plot', store.scenario(), null, {...setting(), picked: selection().agents.slice(0, 20), axes: shownAxes(), theme: 'light', panel, view, kind});
  if (!reply.figure) return hand(reply);
  const {toImage} = await plotly();
  const image = await toImage(reply.figure, {...PICTURE, format: kind, scale: kind === 'png' ? 3 : 1, imageDataOnly: true});
  download(reply.name, kind === 'png' ? fromBase64(image) : image);
}

export function startExporting() {
  onAction('save', reporting(save), 'mod+s');
  onAction('export-plot', reporting(exportPlot));
}

// The buttons of the Export dialog (components/files/exporting.py).
import {onAction} from '../base/actions.js';
import {fromBase64} from '../base/bytes.js';
import {commitTyping, setText} from '../base/dom.js';
import {copy, download} from '../base/handover.js';
import {requirements} from '../improve/drawer.js';
import {pinnedOne} from '../improve/pin.js';
import {reporting, showNote} from '../base/messages.js';
import {plotly} from '../results/plotly.js';
import {zoomOf} from '../results/plots.js';
import {picked} from '../state/selection.js';
import {post, postAbout} from '../server/server.js';
import * as store from '../state/store.js';
import {setting, shownAxes} from '../frames/page-loop.js';

const PICTURE = {width: 720, height: 480};

function hand({name, contents, notes}) {
  download(name, fromBase64(contents));
  if (notes.length) showNote(notes.join(' '), name);
}

async function save(button) {
  commitTyping();
  const {equation, suffix = equation ?? '.lab.json'} = button?.dataset ?? {};
  hand(await post('save', {scenario: store.scenario(), suffix, equation: Boolean(equation)}));
}

/** Always on white, being meant for documents. */
async function exportPlot(button) {
  const {of: panel, name: view, kind} = button.dataset;
  const body = {...setting(), picked: picked(), axes: shownAxes(), theme: 'light', panel, view, kind, pinned: pinnedOne(), zoom: zoomOf(panel, view)};
  if (button.ariaBusy === 'true') return;
  button.ariaBusy = true;
  const reply = await postAbout('plot', store.scenario(), null, body).finally(() => (button.ariaBusy = false));
  if (!reply.figure) return hand(reply);
  const {toImage} = await plotly();
  if (kind === 'pdf') {
    const {width, height} = reply.figure.layout, svg = await toImage(reply.figure, {width, height, format: 'svg', imageDataOnly: true});
    return hand({...reply, contents: (await post('pdf', {svg})).contents});
  }
  const image = await toImage(reply.figure, {...PICTURE, format: kind, scale: kind === 'png' ? 3 : 1, imageDataOnly: true});
  download(reply.name, kind === 'png' ? fromBase64(image) : image);
}

/** Stops the report that is being made, if one is. */
let making = null;

/** The server finishes the survey a slice at a time. A second click cancels, as does closing the dialog. */
async function exportReport(button) {
  if (making) return making.abort();
  const {signal} = (making = new AbortController()), label = button.textContent, scenario = store.scenario();
  const body = {...setting(), ...requirements(), couplings: false, picked: picked(), theme: 'light'};
  const stopIfClosed = () => button.isConnected || making.abort();
  try {
    for (let done = 0; !signal.aborted; stopIfClosed()) {
      setText(button, done ? `Cancel (${Math.round(100 * done)}%)` : 'Cancel');
      const reply = await postAbout('report', scenario, null, body, signal, stopIfClosed);
      if (reply.contents) return hand(reply);
      done = Math.max(done, reply.done);
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    making = null;
    setText(button, label);
  }
}

async function exportScript({dataset: {how}}) {
  const {name, text} = await post('script', {...store.scenario(), ...requirements()});
  if (how === 'copy') await copy(text, 'the script');
  else download(name, text);
}

export function startExporting() {
  onAction('export-report', reporting(exportReport));
  onAction('export-script', reporting(exportScript));
  onAction('save', reporting(save), 'mod+s');
  onAction('export-plot', reporting(exportPlot));
}

// Plotly takes a while to start, so it starts on first use, once the verdict and the network are on screen.
import {byId, create, pause} from '../base/dom.js';
import {NO_ANSWER, Unreachable} from '../server/outage.js';

let loading = null;

async function load() {
  await pause(20);
  await new Promise((onload, onerror) => {
    document.head.append(create('script', {src: byId('plotly-source').href, onload, onerror}));
  }).catch(() => {
    loading = null;
    throw new Unreachable(NO_ANSWER);
  });
  const missing = new Set(['bar', 'heatmap', 'histogram']); // See components/serving/libraries.py.
  for (const start of window.Plotly.unregistered ?? []) {
    if (!missing.size) break;
    window.Plotly.register(start());
    missing.delete(start().name);
  }
  return window.Plotly;
}

export const plotly = () => (loading ??= load());

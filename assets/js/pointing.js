// Which agents the user means: the one under the pointer, in the editor or on a curve, else those selected.
const listeners = [];
let pointed = null, selected = [];

const tell = () => listeners.forEach(listener => listener(pointed === null ? selected : [pointed], pointed));

export const onPointing = listener => listeners.push(listener);

export function pointAt(agent) {
  if (agent === pointed) return;
  pointed = agent;
  tell();
}

export function pointAtSelection(agents) {
  selected = agents;
  tell();
}

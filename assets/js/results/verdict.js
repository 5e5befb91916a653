// The answer in words.
import {all, byId, isVisible, setSentence, setText} from '../base/dom.js';
import {count} from '../base/numbers.js';

export function showVerdict({tone, headline, detail, assumes = '', facts, data, unconfirmed = false}) {
  const element = byId('verdict');
  Object.assign(element.dataset, data, {tone});
  element.classList.toggle('interim', !data);
  element.classList.toggle('unconfirmed', unconfirmed);
  element.classList.toggle('repairable', 'connect' in facts);
  element.classList.toggle('summable', 'sums' in facts);
  setSentence(byId('headline'), headline);
  setSentence(byId('detail'), detail);
  setText(byId('assumes'), assumes);
  all('[data-fact]', element).forEach(fact => setText(fact, facts[fact.dataset.fact] ?? fact.dataset.usual ?? '–'));
}

/** For screen readers, who would hear every frame of a drag if the verdict itself were a live region. */
export function announce() {
  const shown = all('#headline, #detail').filter(isVisible);
  setText(byId('announcer'), shown.map(part => part.textContent).join(' '));
}

// These stand in for an answer, and leave the data attributes to the curves that are still on screen.
export function showTrouble(headline, detail) {
  showVerdict({tone: 'warning', headline, detail, facts: {}});
  announce();
}

export function showBusy({agents}) {
  const detail = agents.length > 500 ? 'At this size it takes from seconds to a minute. You can go on editing.' : '';
  showVerdict({tone: 'busy', headline: `Computing for ${count(agents.length, 'agent')}…`, detail, facts: {}});
}

export const showStopped = () => showVerdict({tone: 'busy', headline: 'Stopped.', detail: 'The plots are out of date.', facts: {}});

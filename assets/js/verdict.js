// The answer in words.
import {all, byId, setText} from './dom.js';
import {count} from './numbers.js';

export function showVerdict({tone, headline, detail, assumes = '', facts, data, unconfirmed = false}) {
  const element = byId('verdict');
  Object.assign(element.dataset, data, {tone});
  element.classList.toggle('interim', !data);
  element.classList.toggle('unconfirmed', unconfirmed);
  element.classList.toggle('repairable', 'connect' in facts);
  setText(byId('headline'), headline);
  setText(byId('detail'), detail);
  setText(byId('assumes'), assumes);
  all('[data-fact]', element).forEach(fact => setText(fact, facts[fact.dataset.fact] ?? fact.dataset.usual ?? '–'));
}

// These stand in for an answer, and leave the data attributes to the curves that are still on screen.
export const showTrouble = (headline, detail) => showVerdict({tone: 'warning', headline, detail, facts: {}});

export function showBusy({agents}) {
  const detail = agents.length > 500 ? 'At this size it takes from seconds to a minute. You can go on editing.' : '';
  showVerdict({tone: 'busy', headline: `Computing for ${count(agents.length, 'agent')}…`, detail, facts: {}});
}

export const showStopped = () => showVerdict({tone: 'busy', headline: 'Stopped.', detail: 'The plots are out of date.', facts: {}});

// The answer in words.
import {all, byId, setText} from './dom.js';
import {count} from './numbers.js';

export function showVerdict({tone, headline, detail, facts, data}) {
  const element = byId('verdict');
  Object.assign(element.dataset, data, {tone});
  element.classList.toggle('interim', !data);
  setText(byId('headline'), headline);
  setText(byId('detail'), detail);
  all('[data-fact]', element).forEach(fact => setText(fact, facts[fact.dataset.fact] ?? '–'));
}

// These two stand in for an answer, and leave the data attributes to the curves that are still on screen.
export const showTrouble = (headline, detail) => showVerdict({tone: 'warning', headline, detail, facts: {}});

export function showBusy({agents}) {
  const detail = agents.length > 500 ? 'At this size it takes from seconds to a minute. You can go on editing, or undo.' : '';
  showVerdict({tone: 'busy', headline: `Computing for ${count(agents.length, 'agent')}…`, detail, facts: {}});
}

// The answer in words.
import {all, byId, setText} from './dom.js';

export function showVerdict({tone, headline, detail, facts, data}) {
  const element = byId('verdict');
  Object.assign(element.dataset, data, {tone});
  setText(byId('headline'), headline);
  setText(byId('detail'), detail);
  all('[data-fact]', element).forEach(fact => setText(fact, facts[fact.dataset.fact] ?? '–'));
}

export const showTrouble = (headline, detail) => showVerdict({tone: 'warning', headline, detail, facts: {}, data: {}});

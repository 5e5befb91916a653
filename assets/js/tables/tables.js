// The tables of agents and of links. `headings` are the words that name a column in a pasted header.
import {onAction} from '../actions.js';
import {factorOf, millisecondsOf} from '../delays.js';
import {currentTab, onTab, showTab} from '../editor/tabs.js';
import {formatNumber, rounded} from '../numbers.js';
import {onSelection} from '../selection.js';
import * as store from '../store.js';
import {Table} from './table.js';
import {writeAgents, writeLinks} from './writing.js';

const delayHeadings = unit => ['delay', 'latency'].flatMap(word => [`${word}_${unit}`, `${word} ${unit}`, `${word} (${unit})`, `${word} [${unit}]`]);

const SHAPES = {
  agents: {
    columns: [
      {key: 'name', title: 'Name', headings: ['name', 'agent', 'node', 'label', 'id']},
      {key: 'state', title: 'State x₀', numeric: true, headings: ['state', 'initial state', 'x0', 'x₀', 'state x₀', 'value']},
      {key: 'surplus', title: 'Surplus z₀', numeric: true, headings: ['surplus', 'initial surplus', 'z0', 'z₀', 'surplus z₀']},
    ],
    prompts: {name: 'new agent'},
    texts: ({name, state, surplus}) => [name, formatNumber(state), formatNumber(surplus)],
    isComplete: cells => Object.keys(cells).length > 0,
    write: writeAgents,
  },
  links: {
    columns: [
      {key: 'source', title: 'From', headings: ['source', 'from', 'sender', 'src']},
      {key: 'target', title: 'To', headings: ['target', 'to', 'receiver', 'dst']},
      {key: 'weight', title: 'Weight', numeric: true, headings: ['weight', 'value']},
      {key: 'milliseconds', title: 'Delay (ms)', numeric: true, headings: delayHeadings('ms')},
      {key: 'factor', title: '× τ', numeric: true, headings: ['delay_factor', 'delay factor', 'factor', '× τ']},
    ],
    pastedOnly: [{key: 'seconds', headings: ['delay', 'latency', ...delayHeadings('s')]}],
    prompts: {source: 'sender', target: 'receiver', weight: '1'},
    texts: (link, scenario) => [
      ...[link.source, link.target].map(agent => scenario.agents[agent].name),
      ...[link.weight, rounded(millisecondsOf(link, scenario), 6), rounded(factorOf(link), 3)].map(formatNumber),
    ],
    isComplete: cells => 'source' in cells && 'target' in cells,
    takesCommas: true,
    write: writeLinks,
  },
};

export function startTables() {
  const tables = new Map(Object.entries(SHAPES).map(([kind, shape]) => [kind, new Table(kind, shape)]));
  const show = () => store.scenario() && tables.get(currentTab())?.show();
  store.subscribe(({live}) => live || show());
  onSelection(show);
  onTab(show);
  onAction('type-states', () => {
    showTab('agents');
    // Later than the menu, which hands the focus back to its button as it closes.
    setTimeout(() => tables.get('agents').body.querySelector('.numeric').focus(), 100);
  });
}

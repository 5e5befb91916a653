// Pin and compare: the pinned result's ghosts, and the table of before and after.
import {enableAction, onAction} from '../actions.js';
import {byId} from '../dom.js';
import {reporting} from '../messages.js';
import {formatNumber} from '../numbers.js';
import {setOverlay} from '../overlays.js';
import {postAbout} from '../server.js';
import * as store from '../store.js';
import {onFrame, setting, shownAxes} from '../sync.js';

const ROWS = {
  Verdict: ({data}) => data.verdict,
  'Critical delay': ({facts}) => facts.limit,
  'Rightmost root': ({facts}) => facts.root,
  'Settling time': ({facts}) => facts.settling,
  'ε, τ': ({data}) => `${formatNumber(data.epsilon)}, ${formatNumber(data.tau)} s`,
  'Agents, links': ({data}) => `${data.agents}, ${data.links}`,
  Model: ({chips = {}}) => Object.values(chips).join(', ') || 'the paper’s',
};

let pinned = null, present = null, pinnedScenario = null;

export const pinnedOne = () => pinnedScenario;

/** `onChange` is told when the pin changes. */
export function startPinning(onChange) {
  const hold = (result, ghosts, scenario) => {
    [pinned, pinnedScenario] = [result, scenario];
    setOverlay('ghosts', ghosts);
    byId('improver').classList.toggle('pinned', Boolean(result));
    enableAction('unpin', Boolean(result));
  };
  const pin = async () => {
    const scenario = store.scenario(), result = present;
    const {ghosts} = await postAbout('pin', scenario, null, {...setting(), axes: shownAxes()});
    hold(result, ghosts, scenario);
    onChange();
  };
  onAction('pin', reporting(pin));
  onAction('unpin', () => (hold(null, null, null), onChange()));
  enableAction('unpin', false);
  store.subscribe(() => enableAction('pin', false));
  onFrame(({verdict, chips}) => {
    present = {...verdict, chips};
    enableAction('pin', verdict.data.agents > 0);
    // The critical delay and the map may have been on their way when it was pinned.
    if (pinnedScenario === store.scenario()) reporting(pin)();
  });
}

export function comparison() {
  if (!pinned) return {headline: 'Nothing is pinned.', detail: 'A pinned result stays in the plots, in grey, while you change anything.'};
  const rows = Object.entries(ROWS).map(([name, read]) => ({cells: [name, ...[pinned, present].map(each => read(each) ?? '–')]}));
  return {headline: '', columns: ['', 'Pinned', 'Now'], rows};
}

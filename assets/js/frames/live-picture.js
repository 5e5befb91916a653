// The plots during a drag. The preview draws what it can at the sliders' present values, and the rest comes from the
// server's latest live frame. While that frame is behind the sliders, its traces are faded.
import {Runner} from '../preview/runner.js';
import {decoded} from '../results/panel.js';
import {panels} from '../results/plots.js';
import {modelOf} from '../state/edits.js';
import * as store from '../state/store.js';

/** @import {Plan, Settings} from '../preview/plan.js' */
/** @import {Rest, Trace} from '../preview/recipes.js' */
/**
 * @typedef {{data: (Trace & {uid?: string})[], caption: string}} Figure
 * @typedef {{figures: Record<string, Figure | null>, preview?: Plan | null, axes?: {horizon: number}}} Frame
 * @typedef {object} Layers
 * @property {Trace[]} atRest The live traces of the last whole frame.
 * @property {Trace[] | null} answered Those of the server's latest frame. Null if it had no figure.
 * @property {string} caption
 * @property {unknown[]} painted What the canvas was last painted from.
 */

const FADED = 0.3;

/** @type {Rest} */
let rest = {plan: null, horizon: 1, times: 0, settings: {}};
/** @type {Map<string, Layers>} */
const layers = new Map();
/** @type {Runner | undefined} */
let runner;
let isBehind = false;
let drawsCurves = false;

/** Whether the preview is drawing the agents' curves, so that the server can leave them out. */
export const previewsCurves = () => drawsCurves;

/**
 * @param {any} scenario
 * @param {Plan | null} plan
 * @returns {Settings}
 */
function settingsOf(scenario, plan) {
  const {coupling, gains = {}} = modelOf(scenario);
  const own = Object.entries(gains).map(([name, value]) => [`gain:${name}`, value]);
  return {...plan?.defaults, ...Object.fromEntries(own), epsilon: scenario.epsilon, tau: scenario.tau, coupling};
}

/** @param {Trace} trace */
const isCurves = trace => trace.follows?.name === 'curves';

/**
 * Takes a whole frame as the start of the next drag.
 * @param {Frame} frame
 * @param {object} scenario The one that it is for.
 */
export function restAt({figures, preview: plan = null, axes}, scenario) {
  for (const [name, figure] of Object.entries(figures)) {
    const atRest = figure?.data.filter(trace => trace.uid).map(decoded) ?? [];
    layers.set(name, {atRest, answered: figure && atRest, caption: figure?.caption ?? '', painted: []});
  }
  const times = [...layers.values()].flatMap(own => own.atRest).find(isCurves)?.follows?.times ?? 0;
  rest = {plan, horizon: axes?.horizon ?? 1, times, settings: settingsOf(scenario, plan)};
  drawsCurves = Boolean(plan && times);
}

/** @param {Frame} frame A live one. */
export function takeAnswer({figures}) {
  for (const [name, own] of layers) {
    const traces = figures[name]?.data.map(decoded) ?? null;
    // A frame without curves keeps those before it, in case the preview cannot draw the next ones.
    const kept = traces?.some(isCurves) ? [] : (own.answered?.filter(isCurves) ?? []);
    own.answered = traces && [...kept.map(trace => ({...trace, opacity: FADED})), ...traces];
    own.caption = figures[name]?.caption ?? '';
  }
}

/** @param {boolean} behind */
export function setBehind(behind) {
  isBehind = behind;
}

/** @param {() => void} paintSoon Asks for `paintLive`, when a preview comes after the move that it is for. */
export function paintLive(paintSoon) {
  runner ??= new Runner(paintSoon);
  const preview = runner.previewAt(rest, settingsOf(store.scenario(), rest.plan));
  drawsCurves = false;
  for (const [name, own] of layers) {
    const previewed = own.atRest.flatMap(trace => preview.redraw(trace) ?? []);
    const names = new Set(previewed.map(trace => trace.follows?.name));
    const others = own.answered?.filter(trace => !names.has(trace.follows?.name)) ?? [];
    drawsCurves ||= names.has('curves');
    const parts = [...previewed, ...others, own.caption, !own.answered, isBehind && others.length > 0];
    if (parts.length === own.painted.length && parts.every((part, place) => part === own.painted[place])) continue;
    own.painted = parts;
    const traces = [...previewed, ...(isBehind ? others.map(trace => ({...trace, opacity: FADED})) : others)];
    panels.get(name).paint(own.answered && {traces, caption: own.caption});
  }
}

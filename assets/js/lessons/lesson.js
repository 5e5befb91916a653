// Plays a lesson: its steps, the veil over an answer, and the check of a challenge.
import {onAction} from '../base/actions.js';
import {byId, pause} from '../base/dom.js';
import {showMarks} from '../editor/elements.js';
import {showTab} from '../base/tabs.js';
import {hasLink, replace} from '../state/edits.js';
import {download} from '../base/handover.js';
import {closeImprove} from '../improve/drawer.js';
import {markExample, setName} from '../state/autosave.js';
import {attempt} from '../state/slots.js';
import {clearMessages, showError, showNote, withButtons} from '../base/messages.js';
import {closeModel} from '../controls/model.js';
import {closePlayback, openPlayback} from '../playback/player.js';
import {RETRY_MS, Unreachable} from '../server/outage.js';
import {postUntilDone} from '../server/server.js';
import {resetChoices} from '../results/choices.js';
import {enlarge, enlargedCard, showPanels} from '../results/layout.js';
import * as store from '../state/store.js';
import {onVerdict, setHorizon} from '../frames/page-loop.js';
import {sameSettings, sameSetup} from '../frames/changes.js';
import {announce} from '../results/verdict.js';
import {hideStanding, showAnswer, showGoals, showNext, showStep, showUnchecked} from './card.js';
import {ignoreDoubleTaps} from './double-tap.js';
import {allows, lockAllBut} from './locks.js';
import {isDone, keepProgress, noProgress, progressIn, showProgress} from './progress.js';

const PLACE = 'consensus-lab:lesson';
const SLOW_MS = 2000, STALE_MS = 700;

/** By step: the choice made, the scenario as the student left it, and whether the step is passed. */
let lesson = null, index = 0, answers = {}, attempts = {}, passed = {};
/** The timer that clears marks which an edit has outdated, and the scenario from before the lesson that was last left. */
let staleness = 0, work = null;
let judging = new AbortController(), opening = new AbortController();

const step = () => lesson.steps[index];
const forgetPlace = () => attempt(() => sessionStorage.removeItem(PLACE));
const isVeiled = () => lesson !== null && step().choices.length > 0 && !(index in answers);

export const isInLesson = () => lesson !== null;
export const lessonLink = () => lesson?.link;

/** What the address asks for or, if it asks for nothing at all, the lesson that a reload has interrupted. */
export function lessonToOpen() {
  const query = new URLSearchParams(location.search), at = query.has('step') ? Math.max(Number.parseInt(query.get('step')) || 1, 1) - 1 : undefined;
  if (location.search || location.hash) forgetPlace();
  if (location.hash.startsWith('#lesson=')) return {fragment: location.hash, at};
  if (query.has('lesson')) return {name: query.get('lesson'), at};
  return attempt(() => JSON.parse(sessionStorage.getItem(PLACE)));
}

/** Resolves to a function that shows the lesson or its fault, and says which. Another scenario or lesson cancels it. */
export async function requestLesson({at, kept, ...which}, trouble = 'The lesson could not be opened') {
  opening.abort();
  const {signal} = (opening = new AbortController());
  const patience = setTimeout(() => store.scenario() && showNote('Opening an example or a file cancels it.', 'Working out the lesson…'), SLOW_MS);
  const found = await postUntilDone('lesson', which, signal).catch(error => error);
  clearTimeout(patience);
  return () => {
    if (signal.aborted) return true;
    if (found instanceof Error && kept && !(found instanceof Unreachable)) forgetPlace();
    if (found instanceof Error) return showError(found.message, trouble), false;
    if (!kept) clearMessages();
    const progress = {...progressIn(found), ...kept};
    lesson = found;
    resume({...progress, at: at ?? (isDone(found, progress) ? 0 : progress.at)});
    if (lesson.notes.length && !kept && !which.fragment) showNote(lesson.notes.join(' '), 'The mathematics disagrees with this lesson');
    return true;
  };
}

export const openLesson = async (which, trouble) => (await requestLesson(which, trouble))();

function resume({at, ...progress}) {
  ({answers, attempts, passed} = progress);
  go(Math.min(at, lesson.steps.length - 1));
}

function go(place) {
  index = place;
  byId('lesson').hidden = false;
  showStep(lesson, index);
  [step().scenario, step().solution].forEach(scenario => scenario && markExample(scenario));
  setName(attempts[index] ?? step().scenario, `${lesson.title}, step ${index + 1}`);
  closePlayback();
  closeModel();
  closeImprove();
  resetChoices();
  showTab('graph');
  document.querySelector('[data-tool="move"]').click();
  store.visit(attempts[index] ?? step().scenario, allows);
  setHorizon(step().horizon);
  showPanels(step().panels);
  markNewLink(lesson.steps[index - 1]?.scenario, step().scenario);
  unveil();
  byId('step-title').focus({preventScroll: true});
  scrollTo(0, 0);
}

function keepPlace() {
  const {name, source} = lesson;
  if (!step().goals.length && !isVeiled()) passed[index] = true;
  keepProgress(lesson, {at: index, answers, attempts, passed});
  attempt(() => sessionStorage.setItem(PLACE, JSON.stringify({...(name ? {name} : {source}), at: index, kept: {answers, attempts, passed}})));
}

/** Moving an agent brings no new verdict. */
const onlyMoves = before => Boolean(before) && sameSetup(before, store.scenario()) && sameSettings(before, store.scenario());

function onChange({before, fresh, live}) {
  if (fresh || !onlyMoves(before)) {
    judging.abort();
    clearTimeout(staleness);
    if (lesson && step().goals.length) staleness = setTimeout(() => lesson && showUnchecked(step()), STALE_MS);
  }
  if (fresh && before && !store.isVisiting()) opening.abort();
  if (!lesson || live) return;
  if (!store.isVisiting()) return close();
  attempts[index] = store.scenario() === step().scenario ? undefined : store.scenario();
  byId('restart-step').hidden = !attempts[index];
  keepPlace();
}

/** The button that asked is about to go, so the focus moves on. */
function setScenario(scenario) {
  byId('step-on').focus({preventScroll: true});
  store.commit(replace(scenario), {given: true});
}

function markNewLink(before, now) {
  const added = before?.links.length + 1 === now?.links.length && now.links.find(link => !hasLink(before, link.source, link.target));
  showMarks({harms: [], preview: added ? {link: [added.source, added.target]} : {}});
}

/** Until the student has chosen, the results are hidden and nothing can be tried. */
function unveil() {
  const veiled = isVeiled(), vehicles = step().panels.includes('vehicles');
  byId('lab').classList.toggle('veiled', veiled);
  lockAllBut(veiled ? [] : step().controls);
  showNext(veiled ? 'Reveal' : index + 1 < lesson.steps.length ? 'Next' : 'Finish');
  if (index in answers && step().choices.length) showAnswer(step(), answers[index]);
  if (!veiled && (step().play || vehicles)) openPlayback({view: vehicles ? 'vehicles' : 'graph', run: step().play});
  keepPlace();
}

function choose(choice) {
  if (!isVeiled()) return;
  answers[index] = choice;
  unveil();
  if (!byId('lab').classList.contains('stale')) announce();
}

function turn(by) {
  if (by > 0 && isVeiled()) choose(-1);
  else if (lesson.steps[index + by]) go(index + by);
}

/**
 * Forwards, a question is first revealed and a challenge solved, in a card that can be seen.
 * A key never leaves the lesson, lest a clicker be pressed once too often.
 */
export function turnByKey(by) {
  const solves = step().solution && !byId('solve-step').hidden && store.scenario() !== step().solution;
  if (by > 0 && (isVeiled() || solves) && enlargedCard()) enlarge(null);
  else if (by > 0 && solves) setScenario(step().solution);
  else turn(by);
}

function leave() {
  work = store.endVisit();
  if (work) showNote(withButtons('The lesson’s network stays, with every control unlocked.', [{label: 'Back to your network', action: 'back-to-work'}]));
}

function close() {
  lesson = null;
  judging.abort();
  hideStanding();
  if (byId('lesson').contains(document.activeElement)) byId('lessons').closest('button').focus();
  byId('lesson').hidden = true;
  byId('lab').classList.remove('veiled');
  lockAllBut(null);
  closePlayback();
  showPanels(null);
  markNewLink();
  forgetPlace();
}

async function judge() {
  const {signal} = (judging = new AbortController()), judged = step();
  try {
    const {goals, reveal} = await postUntilDone('goals', {source: lesson.source, step: index, scenario: store.scenario()}, signal);
    if (signal.aborted) return;
    clearTimeout(staleness);
    showGoals({...judged, reveal: reveal ?? judged.reveal}, goals);
    passed[index] ||= goals.every(goal => goal.holds);
    keepPlace();
  } catch (error) {
    if (signal.aborted) return;
    clearTimeout(staleness);
    showUnchecked(judged, error.message);
    if (!(error instanceof Unreachable)) return;
    await pause(RETRY_MS);
    if (!signal.aborted) judge();
  }
}

export function startLessons() {
  onAction('lesson', ({dataset}) => openLesson({name: dataset.lesson}));
  onAction('choose', ({dataset}) => choose(Number(dataset.choice)));
  onAction('step-back', () => turn(-1));
  onAction('step-on', () => (isVeiled() || index + 1 < lesson.steps.length ? turn(1) : leave()));
  onAction('leave-lesson', leave);
  onAction('back-to-work', () => (clearMessages(), store.commit(replace(work), {fresh: true})));
  onAction('restart-lesson', () => resume(noProgress()));
  document.addEventListener('focusin', ({target}) => target.closest?.('.lessons-menu') && showProgress(target.closest('.lessons-menu')));
  ignoreDoubleTaps(isVeiled);
  onAction('restart-step', () => setScenario(step().scenario));
  onAction('solve-step', () => setScenario(step().solution));
  onAction('save-lesson', () => download(`${lesson.name ?? 'lesson'}.lesson.toml`, lesson.source));
  store.subscribe(onChange);
  onVerdict(() => lesson && step().goals.length && (judging.abort(), judge()));
}

// Plays a lesson: its steps, the veil over an answer, and the check of a challenge.
import {onAction} from '../actions.js';
import {byId} from '../dom.js';
import {showMarks} from '../editor/elements.js';
import {showTab} from '../editor/tabs.js';
import {hasLink, replace} from '../edits.js';
import {download} from '../handover.js';
import {markExample} from '../keeping/autosave.js';
import {attempt} from '../keeping/slots.js';
import {showError, showNote} from '../messages.js';
import {closeModel} from '../model.js';
import {closePlayback, openPlayback} from '../playback/player.js';
import {postUntilDone} from '../server.js';
import {showPanels} from '../stage/layout.js';
import * as store from '../store.js';
import {onFrame, setHorizon} from '../sync.js';
import {announce} from '../verdict.js';
import {showAnswer, showFault, showGoals, showNext, showStep} from './card.js';
import {allows, lockAllBut} from './locks.js';

const PLACE = 'consensus-lab:lesson';

/** `answers` has the choice made at each step so far. */
let lesson = null, index = 0, answers = {};
let judging = new AbortController(), opened = 0;

const step = () => lesson.steps[index];
const isVeiled = () => lesson !== null && step().choices.length > 0 && !(index in answers);

export const isInLesson = () => lesson !== null;
export const lessonLink = () => lesson?.link;

/** What the address asks for or, if it asks for nothing at all, the lesson that a reload has interrupted. */
export function lessonToOpen() {
  const query = new URLSearchParams(location.search), at = Math.max(Number.parseInt(query.get('step')) || 1, 1) - 1;
  const kept = attempt(() => JSON.parse(sessionStorage.getItem(PLACE)));
  attempt(() => sessionStorage.removeItem(PLACE));
  if (location.hash.startsWith('#lesson=')) return {fragment: location.hash, at};
  if (query.has('lesson')) return {name: query.get('lesson'), at};
  return location.search || location.hash ? null : kept;
}

/** Resolves to a function that shows the lesson or its fault, and says which. After a reload it takes the tab's scenario. */
export async function requestLesson({at = 0, given, ...which}, trouble = 'The lesson could not be opened') {
  const number = ++opened, found = await postUntilDone('lesson', which).catch(error => error);
  return scenario => {
    if (found instanceof Error) return showError(found.message, trouble), false;
    if (number !== opened) return true;
    [lesson, answers] = [found, given ?? {}];
    go(Math.min(at, lesson.steps.length - 1), given && scenario);
    if (lesson.notes.length && !given) showNote(lesson.notes.join(' '), 'The mathematics disagrees with this lesson');
    return true;
  };
}

export const openLesson = async (which, trouble) => (await requestLesson(which, trouble))();

function go(place, scenario) {
  index = place;
  byId('lesson').hidden = false;
  showStep(lesson, index);
  markExample(step().scenario);
  closePlayback();
  closeModel();
  showTab('graph');
  document.querySelector('[data-tool="move"]').click();
  store.visit(scenario || step().scenario, allows);
  setHorizon(step().horizon);
  showPanels(step().panels);
  markNewLink(lesson.steps[index - 1]?.scenario, step().scenario);
  unveil();
  byId('step-title').focus({preventScroll: true});
  scrollTo(0, 0);
}

function markNewLink(before, now) {
  const added = before?.links.length + 1 === now?.links.length && now.links.find(link => !hasLink(before, link.source, link.target));
  showMarks({harms: [], preview: added ? {link: [added.source, added.target]} : {}});
}

/** Until the student has chosen, the results are hidden and nothing can be tried. */
function unveil() {
  const veiled = isVeiled(), vehicles = step().panels.includes('vehicles'), {name, source} = lesson;
  byId('lab').classList.toggle('veiled', veiled);
  lockAllBut(veiled ? [] : step().controls);
  showNext(veiled ? 'Reveal' : index + 1 < lesson.steps.length ? 'Next' : 'Finish');
  if (index in answers && step().choices.length) showAnswer(step(), answers[index]);
  if (!veiled && (step().play || vehicles)) openPlayback({view: vehicles ? 'vehicles' : 'graph', run: step().play});
  attempt(() => sessionStorage.setItem(PLACE, JSON.stringify({...(name ? {name} : {source}), at: index, given: answers})));
}

function choose(choice) {
  if (!isVeiled()) return;
  answers[index] = choice;
  unveil();
  if (!byId('lab').classList.contains('stale')) announce();
}

/** Forwards, a question is first revealed. A key never leaves the lesson, lest a clicker be pressed once too often. */
export function turn(by) {
  if (by > 0 && isVeiled()) choose(-1);
  else if (lesson.steps[index + by]) go(index + by);
}

function close() {
  lesson = null;
  judging.abort();
  if (byId('lesson').contains(document.activeElement)) byId('lessons').closest('button').focus();
  byId('lesson').hidden = true;
  byId('lab').classList.remove('veiled');
  lockAllBut(null);
  closePlayback();
  showPanels(null);
  markNewLink();
  attempt(() => sessionStorage.removeItem(PLACE));
}

async function judge() {
  const {signal} = (judging = new AbortController()), judged = step();
  try {
    const {goals} = await postUntilDone('goals', {source: lesson.source, step: index, scenario: store.scenario()}, signal);
    if (!signal.aborted) showGoals(judged, goals);
  } catch (error) {
    if (!signal.aborted) showFault(error.message);
  }
}

export function startLessons() {
  onAction('lesson', ({dataset}) => openLesson({name: dataset.lesson}));
  onAction('choose', ({dataset}) => choose(Number(dataset.choice)));
  onAction('step-back', () => turn(-1));
  onAction('step-on', () => (isVeiled() || index + 1 < lesson.steps.length ? turn(1) : store.endVisit()));
  onAction('leave-lesson', store.endVisit);
  onAction('restart-step', () => store.commit(replace(step().scenario)));
  onAction('solve-step', () => store.commit(replace(step().solution)));
  onAction('save-lesson', () => download(`${lesson.name ?? 'lesson'}.lesson.toml`, lesson.source));
  store.subscribe(() => {
    judging.abort();
    if (lesson && !store.isVisiting()) close();
  });
  onFrame(() => lesson && step().goals.length && (judging.abort(), judge()));
}

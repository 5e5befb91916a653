// What a student has done in each lesson. It stays in the browser's local storage, and the Lessons menu shows it.
import {setText} from '../base/dom.js';
import {attempt} from '../state/slots.js';

/**
 * @typedef {{name: string | null, source: string, steps: {choices: object[], goals: object[]}[]}} Lesson
 * @typedef {object} Progress
 * @property {number} at The step that was last shown.
 * @property {Record<number, number>} answers The choice made, by step.
 * @property {Record<number, object | undefined>} attempts The scenario as the student left it, by step.
 * @property {Record<number, boolean>} passed The steps that were read, answered or solved.
 */

const PREFIX = 'consensus-lab:progress:';

/** @returns {Progress} */
export const noProgress = () => ({at: 0, answers: {}, attempts: {}, passed: {}});

/**
 * A short digest, to tell an edited lesson from the one that the answers belong to.
 * @param {string} text
 */
const digest = text => [...text].reduce((sum, letter) => (31 * sum + letter.charCodeAt(0)) % 2 ** 40, 0).toString(36);

/** @param {Lesson} lesson */
const keyOf = ({name, source}) => PREFIX + (name ?? `own:${digest(source)}`);

/** @param {string} key */
const stored = key => attempt(() => JSON.parse(localStorage.getItem(key) ?? ''));

/**
 * @param {Lesson} lesson
 * @returns {Progress}
 */
export function progressIn(lesson) {
  const found = stored(keyOf(lesson));
  return {...noProgress(), ...(found?.digest === digest(lesson.source) ? found.progress : {})};
}

/**
 * @param {Lesson} lesson
 * @param {Progress} progress
 */
export const isDone = (lesson, {passed}) => lesson.steps.every((_, step) => passed[step]);

/**
 * If the storage is full, the answers are kept without the scenarios.
 * @param {Lesson} lesson
 * @param {Progress} progress
 */
export function keepProgress(lesson, progress) {
  const passed = lesson.steps.filter((_, step) => progress.passed[step]).length;
  const label = isDone(lesson, progress) ? '✓ Done' : passed ? `${passed} of ${lesson.steps.length}` : '';
  /** @param {Progress} kept */
  const put = kept =>
    attempt(() => {
      localStorage.setItem(keyOf(lesson), JSON.stringify({digest: digest(lesson.source), label, progress: kept}));
      return true;
    });
  if (!put(progress)) put({...progress, attempts: {}});
}

/**
 * Marks the lessons in the menu, which exists only while it is open. Another tab may have added to them meanwhile.
 * @param {Element} menu
 */
export function showProgress(menu) {
  for (const item of menu.querySelectorAll('[data-lesson]')) {
    setText(item.querySelector('.progress'), String(stored(PREFIX + item.getAttribute('data-lesson'))?.label ?? ''));
  }
}

// Fills the lesson's card (components/lessons/card.py).
import {byId, create, setText} from '../base/dom.js';
import {built, builtInline} from './prose.js';

const mark = (word, symbol) => create('span', {className: `mark icon icon-${symbol}`}, {role: 'img', 'aria-label': word});

function words(text) {
  const span = create('span');
  span.append(...builtInline(text));
  return span;
}

export function showStep(lesson, index) {
  const step = lesson.steps[index];
  setText(byId('lesson-title'), lesson.title);
  setText(byId('step-title'), step.title);
  setText(byId('step-count'), `${index + 1} of ${lesson.steps.length}`);
  byId('step-text').replaceChildren(...built(step.text));
  byId('step-question').replaceChildren(...built(step.question));
  byId('step-choices').replaceChildren(...step.choices.map(({text}, place) => {
    const button = create('button', {className: 'choice'}, {'data-action': 'choose', 'data-choice': place});
    button.append(create('span', {className: 'mark', textContent: 'ABCDEF'[place]}), words(text));
    return button;
  }));
  byId('step-reveal').replaceChildren();
  showGoals(step, step.goals, false);
  document.querySelector('[data-action="step-back"]').disabled = index === 0;
  byId('step').scrollTop = 0;
}

export const showNext = label => setText(byId('step-on'), label);

/** The card scrolls to the element `first`. */
function showReveal(step, opening, first = byId('step-reveal')) {
  const lead = opening ? [create('strong', {textContent: `${opening} `})] : [], parts = built(step.reveal);
  if (parts[0]?.localName === 'p') parts[0].prepend(...lead.splice(0));
  byId('step-reveal').replaceChildren(...lead, ...parts);
  // Only the card scrolls: on a phone the student may be at work further down the page.
  const body = byId('step'), isCramped = body.scrollHeight - (first.offsetTop - body.offsetTop) > body.clientHeight;
  // Choices that are neither right nor chosen make room for the explanation.
  if (isCramped) for (const other of body.querySelectorAll('.choice[data-result=""]')) other.hidden = true;
  body.scrollTop = first.offsetTop - body.offsetTop - 8;
}

/** `chosen` is -1 if the answer was shown without a choice, as a lecturer does. */
export function showAnswer(step, chosen) {
  [...byId('step-choices').children].forEach((button, place) => {
    const {holds} = step.choices[place];
    button.ariaDisabled = true;
    button.dataset.result = holds ? 'right' : place === chosen ? 'wrong' : '';
    if (button.dataset.result) button.firstChild.replaceWith(holds ? mark('Right:', 'done') : mark('Wrong:', 'close'));
  });
  const marked = byId('step-choices').querySelector('[data-result="right"], [data-result="wrong"]') ?? undefined;
  showReveal(step, chosen < 0 ? '' : step.choices[chosen].holds ? 'Right.' : 'Not quite.', marked);
}

function listGoals(goals, judged) {
  byId('step-goals').replaceChildren(...goals.map(({text, holds}) => {
    const item = create('li', {}, {'data-result': judged && holds ? 'right' : ''});
    item.append(judged && holds ? mark('Met:', 'done') : mark(judged ? 'Not met:' : 'Not checked:', 'open'), words(text));
    return item;
  }));
}

/** The verdict stays in sight wherever the student works, so it says how the challenge stands. */
function showStanding(state, ...parts) {
  byId('challenge').dataset.state = state;
  byId('challenge').replaceChildren(...parts);
}

/** `judged` is false for the goals as the step began, which say nothing of what the student has done. */
export function showGoals(step, goals, judged = true) {
  const missed = goals.filter(goal => !goal.holds), solved = judged && !missed.length;
  listGoals(goals, judged);
  byId('solve-step').hidden = !step.solution || solved;
  if (solved) showReveal(step, 'Solved.');
  else byId('step-reveal').replaceChildren();
  if (solved) showStanding('solved', 'Solved.');
  else if (judged) showStanding('open', `Not solved yet. ${missed.length > 1 ? `${missed.length} goals remain` : 'One goal remains'}: `, words(missed[0].text));
  else showStanding('', ...(goals.length ? ['Checking the goals…'] : []));
}

/** The marks were for an earlier scenario, so they go. */
export function showUnchecked(step, reason) {
  showGoals(step, step.goals, false);
  if (!reason) return;
  showStanding('', 'The goals cannot be checked.');
  byId('step-reveal').replaceChildren(`The goals cannot be checked. ${reason}`);
}

export const hideStanding = () => showStanding('');

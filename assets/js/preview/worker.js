// Solves a costly preview beside the page's own thread, which then only has to paint. runner.js starts it.
import {equationAt} from './plan.js';
import {solve} from './stepper.js';

/** @type {import('./plan.js').Plan} It is sent once, and not with every move. */
let plan;

addEventListener('message', ({data}) => {
  plan = data.plan ?? plan;
  const values = solve(equationAt(plan, data.settings), data.horizon, data.times);
  postMessage(values, {transfer: values ? [values.buffer] : []});
});
postMessage('ready');

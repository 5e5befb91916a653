// Playback on the graph. Each agent is a tank, filled to its state, with its surplus as a ring around it.
import {nodeId} from '../editor/elements.js';
import {magnification} from '../base/magnify.js';
import {clamp} from '../base/numbers.js';
import {TURN, stroke, write} from './pen.js';

const MOST_NUMBERED = 30;
/** The radius below which a tank has no room for marks. */
const SMALL = 7;

/** To about a thousandth of the plot's height, or of the way out of it. */
function fixed(value, [low, high]) {
  const placesFor = range => 2 - Math.round(Math.log10(range) - 0.7), usual = placesFor(high - low);
  const places = Math.min(usual, Math.max(placesFor(3 * Math.max(value - high, low - value, 1e-300)), 0));
  const text = places < 0 || places > 6 || Math.abs(value) >= 1e6 ? value.toExponential(2) : value.toFixed(places);
  return text.replace(/^-([0.]+)$/, '$1').replace('-', '−');
}

function drawTank(sheet, film, {x, y, radius, node}, colour, state, second, average) {
  const {pen} = sheet, [low, high] = film.spans.x, levelOf = value => y + radius * (1 - 2 * clamp((value - low) / (high - low), 0, 1));
  pen.save();
  pen.beginPath();
  pen.arc(x, y, radius, 0, TURN);
  pen.clip();
  pen.fillStyle = sheet.card;
  pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  pen.fillStyle = colour;
  pen.fillRect(x - radius, levelOf(state), 2 * radius, 2 * radius);
  const mean = levelOf(average);
  if (radius > SMALL) stroke(pen, sheet.ink, radius / 16, () => (pen.moveTo(x - radius, mean), pen.lineTo(x + radius, mean)), [3, 2]);
  pen.restore();
  stroke(pen, colour, radius / 10, () => pen.arc(x, y, radius, 0, TURN));
  const ring = clamp(second / Math.max(...film.spans.z.map(Math.abs)), -1, 1) * 0.45 * TURN;
  stroke(pen, ring < 0 ? sheet.bad : sheet.ink, radius / 5, () => pen.arc(x, y, 1.22 * radius, -TURN / 4, ring - TURN / 4, ring < 0));
  if (radius > SMALL && node.data('inside')) write(sheet, node.data('label'), x, y, Math.max(0.75 * radius, 9), sheet.ink);
}

/** For each disc, a free spot of this half size beside it, or undefined. Outwards is best, where the links are fewest. */
function spotsFor(discs, [across, down], {width, height}) {
  const middle = ['x', 'y'].map(axis => discs.reduce((sum, disc) => sum + disc[axis] / discs.length, 0));
  const taken = discs.map(({x, y, radius}) => [x, y, radius, radius]);
  const isFree = ([x, y]) => y > down && y < height - down && taken.every(([a, b, w, h]) => Math.abs(x - a) >= across + w || Math.abs(y - b) >= down + h);
  return discs.map(({x, y, radius, node}) => {
    const outwardness = ([dx, dy]) => 0.5 * dx * (x - middle[0]) + dy * (y - middle[1]) - dy;
    const sides = [[0, -1], [1, 0], [-1, 0], ...(node.data('inside') ? [[0, 1]] : [])]; // A long name lies below its agent.
    const spots = sides.sort((a, b) => outwardness(b) - outwardness(a)).map(([dx, dy]) => [x + dx * (1.35 * radius + across), y + dy * (1.35 * radius + down)]);
    const spot = x > 0 && x < width ? spots.map(([a, b]) => [clamp(a, across, width - across), b]).find(isFree) : undefined;
    if (spot) taken.push([...spot, across, down]);
    return spot;
  });
}

export function drawTanks(sheet, film, time, cy) {
  const states = film.at('x', time), seconds = film.z && film.at('z', time), nodes = states.map((_, agent) => cy.getElementById(nodeId(agent)));
  if (nodes.some(node => node.empty())) return;
  const discs = nodes.map(node => ({...node.renderedPosition(), radius: node.renderedWidth() / 2, node}));
  const average = film.level[Math.min(Math.floor(time / film.step), film.level.length - 1)];
  film.traffic.draw(sheet, time, cy);
  discs.forEach((disc, agent) => drawTank(sheet, film, disc, film.colours[agent], states[agent], seconds?.[agent] ?? 0, average));
  if (film.agents > MOST_NUMBERED) return;
  const size = clamp(0.6 * discs[0].radius * magnification(), 11, 15 * magnification()), offset = seconds ? 0.52 * size : 0;
  spotsFor(discs, [2.2 * size, 0.55 * size + offset], sheet).forEach((spot, agent) => {
    if (spot) write(sheet, `${film.state} ${fixed(states[agent] + film.travelled(time)[0], film.spans.x)}`, spot[0], spot[1] - offset, size, sheet.ink);
    if (spot && seconds) write(sheet, `${film.layer} ${fixed(seconds[agent], film.spans.x)}`, spot[0], spot[1] + offset, 0.92 * size, sheet.muted);
  });
}

// Playback in the plane: each agent is a vehicle with a trail, and a cross marks their centroid.
import {magnification} from '../base/magnify.js';
import * as store from '../state/store.js';
import {TURN, stroke, write} from './pen.js';

const MOST_NAMED = 16, MOST_TRAILS = 60, GRID = 8;

/** Both coordinates at one scale. It holds the start and, unless the run diverges, most of the way. */
function camera({width, height}, film) {
  const [across, up] = ['x', 'y'].map((name, axis) => {
    const start = film.at(name, 0), [least, most] = [Math.min(...start, film.centroid[axis]), Math.max(...start)];
    const reach = film.meeting ? (most - least) / 2 : 0, values = film[name];
    const low = Math.max(values.reduce((a, b) => Math.min(a, b), least), least - reach);
    const high = Math.min(values.reduce((a, b) => Math.max(a, b), most), most + reach);
    return {middle: (low + high) / 2, size: high - low || 1};
  });
  const margin = 56 * magnification(), scale = Math.min((width - margin) / across.size, (height - 1.4 * margin) / up.size);
  return (x, y) => [width / 2 + scale * (x - across.middle), height / 2 - 8 - scale * (y - up.middle)];
}

function drawGround(sheet, [x, y], origin, size) {
  const {pen, width, height} = sheet, gap = Math.max(width, height) / GRID, [left, top] = [x + ((origin[0] - x) % gap), y + ((origin[1] - y) % gap)];
  pen.fillStyle = sheet.card;
  pen.fillRect(0, 0, width, height);
  stroke(pen, sheet.grid, 1, () => {
    for (let line = -GRID; line <= GRID; line++) {
      pen.moveTo(left + line * gap, 0), pen.lineTo(left + line * gap, height);
      pen.moveTo(0, top + line * gap), pen.lineTo(width, top + line * gap);
    }
  });
  if (size) stroke(pen, sheet.ink, size / 7, () => {
    pen.moveTo(x - 1.6 * size, y), pen.lineTo(x + 1.6 * size, y);
    pen.moveTo(x, y - 1.6 * size), pen.lineTo(x, y + 1.6 * size);
  });
}

function drawTrail(pen, film, agent, time, place, size) {
  const point = row => place(film.x[row * film.agents + agent], film.y[row * film.agents + agent], row * film.step);
  pen.globalAlpha = 0.5;
  stroke(pen, film.colours[agent], size / 5, () => {
    for (let row = 0; row * film.step <= Math.min(time, film.end); row++) pen.lineTo(...point(row));
  });
  stroke(pen, film.colours[agent], size / 5, () => pen.arc(...point(0), size / 2.5, 0, TURN));
  pen.globalAlpha = 1;
}

function drawVehicle({pen, card}, colour, [x, y], heading, size) {
  const corner = (angle, reach) => pen.lineTo(x + reach * size * Math.cos(heading + angle), y + reach * size * Math.sin(heading + angle));
  stroke(pen, card, size / 4, () => (corner(0, 1), corner(2.45, 0.95), corner(TURN / 2, 0.35), corner(-2.45, 0.95), pen.closePath()));
  pen.fillStyle = colour;
  pen.fill();
}

/** The vehicle near a point of the canvas, with its place and the change of state that a pixel stands for. */
export function vehicleAt(sheet, film, time, {x, y}) {
  const view = camera(sheet, film), up = film.at('y', time), places = film.at('x', time).map((across, agent) => view(across, up[agent]));
  const distances = places.map(([a, b]) => Math.hypot(a - x, b - y)), agent = distances.indexOf(Math.min(...distances));
  if (!(distances[agent] < 24 * magnification())) return null;
  const [low, high] = film.spans.x;
  return {agent, place: {x: places[agent][0], y: places[agent][1]}, perPixel: (high - low) / (view(high, 0)[0] - view(low, 0)[0])};
}

export function drawVehicles(sheet, film, time) {
  const view = camera(sheet, film), size = 9 * magnification(), carried = film.travelled(time);
  /** The camera travels with a flock, so earlier places fall behind. */
  const place = (x, y, moment = time) => {
    const [across, up] = film.travelled(moment);
    return view(x + across - carried[0], y + up - carried[1]);
  };
  const centre = place(...film.centroid);
  const placesAt = moment => {
    const up = film.at('y', moment);
    return film.at('x', moment).map((x, agent) => place(x, up[agent], moment));
  };
  const moment = Math.min(time, film.end), [behind, ahead] = [Math.max(moment - film.step, 0), moment + film.step].map(placesAt);
  drawGround(sheet, centre, place(...film.centroid, 0), film.travel ? 0 : size);
  for (let agent = 0; agent < film.agents; agent += Math.ceil(film.agents / MOST_TRAILS)) drawTrail(sheet.pen, film, agent, time, place, size);
  const now = placesAt(time), spread = Math.max(...now.map(([x, y]) => Math.hypot(x - now[0][0], y - now[0][1])));
  const meeting = film.meeting && place(...film.meeting), met = meeting && spread < size;
  if (met) stroke(sheet.pen, sheet.bad, size / 4, () => (sheet.pen.moveTo(...centre), sheet.pen.lineTo(...meeting)));
  now.forEach((point, agent) => {
    const heading = Math.atan2(ahead[agent][1] - behind[agent][1], ahead[agent][0] - behind[agent][0]);
    drawVehicle(sheet, film.colours[agent], point, heading, film.agents > MOST_TRAILS ? size / 2 : size);
  });
  if (film.agents <= MOST_NAMED) {
    const names = store.scenario().agents.map(({name}) => (name.length > 12 ? `${name.slice(0, 11)}…` : name));
    placesAt(0).forEach(([x, y], agent) => write(sheet, names[agent], x, y + (y < centre[1] ? -1.7 : 1.8) * size, 1.35 * size, sheet.muted));
  }
  write(sheet, film.travel ? '' : 'centroid', centre[0], centre[1] + (meeting?.[1] > centre[1] + 1 ? -2.5 : 2.5) * size, 1.3 * size, sheet.ink);
  if (met || time >= film.end) write(sheet, film.outcome, sheet.width / 2, sheet.height - 1.4 * size, 1.45 * size, sheet.ink);
}

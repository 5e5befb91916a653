// The links during playback on the graph: which are cut or silent, and a sample of the packets that cross them.
import {decode} from '../results/panel.js';
import {stroke, TURN} from './pen.js';

/** @import {Cytoscape} from '../editor/scrolling.js' */
/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{time: number, removed: number[], silent: number[]}} Change
 * @typedef {{ends: [number, number][], changes: Change[], packets: {sent: {bdata: string, dtype: string}, lost: number[]} | null}} Links
 * @typedef {{pen: CanvasRenderingContext2D, ink: string, card: string, bad: string}} Sheet
 */

/** A crossing is shown as this share of the film, because the true latency would pass in a blink. */
const CROSSING = 0.09;
/** How far along its link a lost packet gets. */
const LOST_AT = 0.5;

export class Traffic {
  /**
   * @param {Links | null} links As components/playback/player.py sends them.
   * @param {number} horizon
   */
  constructor(links, horizon) {
    this.ends = links?.ends ?? [];
    this.changes = links?.changes ?? [];
    this.lost = links?.packets?.lost ?? [];
    /** @type {ArrayLike<number>} */
    this.sent = links?.packets ? decode(links.packets.sent) : [];
    this.crossing = CROSSING * horizon;
    this.ids = this.ends.map(([source, target]) => `l${source}-${target}`);
  }

  /**
   * The links that are down at this time, as the ids of their edges.
   * @param {number} time
   */
  down(time) {
    const {removed = [], silent = []} = this.changes.filter(change => change.time <= time).pop() ?? {};
    return {removed: new Set(removed.map(link => this.ids[link])), silent: new Set(silent.map(link => this.ids[link]))};
  }

  /**
   * @param {Sheet} sheet
   * @param {number} time
   * @param {Cytoscape} cy
   */
  draw(sheet, time, cy) {
    const {removed, silent} = this.down(time);
    markEdges(cy, removed, silent);
    const size = Math.min(Math.max(4 * cy.zoom(), 2.5), 7);
    this.ids.forEach((id, link) => {
      const edge = cy.getElementById(id);
      if (edge.empty() || edge.data('plain') || !(removed.has(id) || this.sent.length)) return;
      const along = pathOf(edge);
      if (removed.has(id)) drawCross(sheet, along(0.5), 1.6 * size);
      for (let packet = link; packet < this.sent.length && !removed.has(id); packet += this.ids.length) {
        const share = (time - this.sent[packet]) / this.crossing;
        if (share > 0 && share < 1) drawPacket(sheet, along, share, this.lost[packet] === 1, size);
      }
    });
  }
}

/**
 * Gives the edges the classes that editor/look.js styles. Without the sets, it clears them.
 * @param {Cytoscape} cy
 * @param {Set<string>} [removed]
 * @param {Set<string>} [silent]
 */
export function markEdges(cy, removed = new Set(), silent = new Set()) {
  for (const [name, ids] of Object.entries({silent, removed})) {
    cy.edges(`.${name}`)
      .filter((/** @type {Cytoscape} */ edge) => !ids.has(edge.id()))
      .removeClass(name);
    for (const id of ids) cy.getElementById(id).addClass(name);
  }
}

/**
 * The parabola through an edge's ends and its middle, which is the curve that Cytoscape draws.
 * @param {Cytoscape} edge
 * @returns {(share: number) => Point}
 */
function pathOf(edge) {
  const points = [edge.renderedSourceEndpoint(), edge.renderedMidpoint(), edge.renderedTargetEndpoint()];
  return share => {
    const weights = [(1 - share) * (1 - 2 * share), 4 * share * (1 - share), share * (2 * share - 1)];
    const [x, y] = ['x', 'y'].map(axis =>
      weights.reduce((sum, weight, index) => sum + weight * points[index][axis], 0),
    );
    return {x, y};
  };
}

/**
 * A lost packet stops on its way, and fades as a cross.
 * @param {Sheet} sheet
 * @param {(share: number) => Point} along
 * @param {number} share
 * @param {boolean} isLost
 * @param {number} size
 */
function drawPacket(sheet, along, share, isLost, size) {
  const {pen} = sheet;
  if (isLost && share > LOST_AT) {
    const faded = (share - LOST_AT) / (1 - LOST_AT);
    pen.globalAlpha = 1 - faded ** 2;
    drawCross(sheet, along(LOST_AT), size * (1 + faded));
    pen.globalAlpha = 1;
    return;
  }
  const {x, y} = along(share);
  stroke(pen, sheet.card, size / 2, () => pen.arc(x, y, 0.8 * size, 0, TURN));
  pen.fillStyle = sheet.ink;
  pen.fill();
}

/**
 * @param {Sheet} sheet
 * @param {Point} middle
 * @param {number} size
 */
function drawCross({pen, bad}, {x, y}, size) {
  stroke(pen, bad, size / 2.5, () => {
    for (const slope of [1, -1]) {
      pen.moveTo(x - size, y - slope * size);
      pen.lineTo(x + size, y + slope * size);
    }
  });
}

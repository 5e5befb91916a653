// Cytoscape's stylesheet, in the colours of the present theme.
import {cssColour} from '../base/dom.js';
import {magnification} from '../base/magnify.js';

export function stylesheet() {
  const [ink, card, link, accent, muted, early, late, good, bad] =
    ['ink', 'card', 'link', 'accent', 'muted', 'early', 'late', 'good', 'bad'].map(cssColour);
  const text = {'font-family': getComputedStyle(document.body).fontFamily, 'min-zoomed-font-size': 6};
  const lateness = `mapData(late, 0, 1, ${early}, ${late})`;
  const harm = `mapData(harm, 0, 0.8, ${link}, ${bad})`, painted = colour => ({'line-color': colour, 'target-arrow-color': colour});
  const lit = {'source-label': 'data(words)', 'curve-style': 'bezier', 'line-color': accent, 'target-arrow-color': accent, 'line-opacity': 1, 'z-index': 1};
  return Object.entries({
    core: {'active-bg-opacity': 0, 'selection-box-color': accent, 'selection-box-opacity': 0.15},
    node: {
      ...text,
      label: 'data(label)',
      width: 'data(size)',
      height: 'data(size)',
      'background-color': 'data(colour)',
      color: ink,
      'font-size': 16,
      'font-weight': 600,
      'text-valign': 'bottom',
      'text-margin-y': 4,
      'text-wrap': 'ellipsis',
      'text-max-width': 110,
      'text-outline-color': card,
      'text-outline-width': 2,
      'overlay-opacity': 0,
      'underlay-color': accent,
      'underlay-shape': 'ellipse',
      'underlay-padding': 8,
    },
    'node[size > 40]': {'font-size': 22},
    'node[inside = 1]': {color: 'data(ink)', 'text-valign': 'center', 'text-margin-y': 1, 'text-outline-width': 0},
    edge: {
      ...text,
      // Near the sender, since links cross at their middles.
      'source-label': 'data(caption)',
      'source-text-offset': 'data(offset)',
      width: magnification() > 1 ? 'mapData(width, 0, 10, 0, 15)' : 'data(width)',
      // Two agents that are linked both ways get two arcs.
      'curve-style': 'bezier',
      'control-point-step-size': 32,
      'line-color': link,
      'line-opacity': 'data(opacity)',
      'target-arrow-color': link,
      'target-arrow-shape': 'triangle',
      'arrow-scale': 1.15,
      'source-distance-from-node': 2,
      'target-distance-from-node': 2,
      color: muted,
      'font-size': 11,
      'text-background-color': card,
      'text-background-opacity': 1,
      'text-background-padding': 1,
      'overlay-opacity': 0,
    },
    'edge[late >= 0]': painted(lateness),
    'edge[crossing = 1]': {'line-style': 'dashed'},
    // Straight lines without heads are several times faster. An agent's own links get theirs back when it is pointed at.
    'edge[plain = 1]': {'curve-style': 'haystack', 'line-style': 'solid'},
    'edge[harm >= 0]': {...painted(harm), width: 'mapData(harm, 0, 1, 1.8, 4)', 'line-opacity': 1},
    'edge[harm = 1]': {'line-style': 'dashed'},
    'node[harm >= 0]': {'outline-color': harm, 'outline-width': 'mapData(harm, 0, 1, 3, 7)', 'outline-offset': 1},
    'node[harm = 1]': {'outline-style': 'dashed'},
    'edge[preview = "lose"]': {...lit, ...painted(ink), width: 4},
    'edge[preview = "remove"]': {...lit, ...painted(bad), width: 4, 'line-style': 'dotted'},
    'edge[preview = "add"]': {...painted(good), 'line-style': 'dashed', 'z-index': 1, events: 'no'},
    'node.pointed, node.sending, node[preview = "lose"]': {'underlay-opacity': 0.25},
    'edge.pointed': {...lit, 'line-color': ink, 'target-arrow-color': ink},
    'edge.silent': {...painted(bad), 'line-style': 'dotted', 'line-opacity': 0.8},
    'edge.removed': {...painted(link), 'line-style': 'dashed', 'line-opacity': 0.25},
    'node:selected': {'underlay-opacity': 0.25, 'border-width': 3, 'border-color': ink},
    'edge:selected': {...lit, width: 3.5},
  }).map(([selector, style]) => ({selector, style}));
}

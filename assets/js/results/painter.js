// Strokes line and marker traces on a canvas over Plotly's axes, several times faster than Plotly redraws them.
// This is the only script that reads Plotly's private `_fullLayout`.
const RIM = 8;
const buffers = {x: new Float64Array(0), y: new Float64Array(0)};

function axesOf(graph, trace = {}) {
  const layout = graph._fullLayout;
  return [layout.xaxis, layout[`yaxis${(trace.yaxis ?? 'y').slice(1)}`]];
}

/** The data coordinates under a pointer event, or null outside the axes unless the `nearest` are wanted. */
export function dataAt(graph, event, nearest = false) {
  const box = graph.getBoundingClientRect(), axes = axesOf(graph);
  const pixels = [event.clientX - box.left - axes[0]._offset, event.clientY - box.top - axes[1]._offset];
  const inside = axes.every((axis, i) => axis.visible && pixels[i] >= 0 && pixels[i] <= axis._length);
  return inside || nearest ? axes.map((axis, i) => axis.p2d(Math.min(Math.max(pixels[i], 0), axis._length))) : null;
}

/** How far a pointer event is from a trace's first point. */
export function pixelsTo(graph, trace, event) {
  const box = graph.getBoundingClientRect(), [across, up] = axesOf(graph, trace);
  return Math.hypot(box.left + toPixels(trace.x, across)[0] - event.clientX, box.top + toPixels(trace.y, up)[0] - event.clientY);
}

/** Where a value of the horizontal axis is, in the graph's own pixels, or null outside the axes. */
export function columnAt(graph, value) {
  const {t, h} = graph._fullLayout._size, [axis] = axesOf(graph), at = axis.d2p(value);
  return axis.visible && at >= 0 && at <= axis._length + 1 ? {left: axis._offset + at, top: t, height: h} : null;
}

/** The canvas covers the axes and a marker's radius around them. Every further pixel costs frames without a GPU. */
function clearedPen(canvas, graph) {
  const {l, t, w, h} = graph._fullLayout._size, ratio = window.devicePixelRatio;
  const [left, top, width, height] = [l - RIM, t - RIM, w + 2 * RIM, h + 2 * RIM];
  const size = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== size[0] || canvas.height !== size[1]) {
    [canvas.width, canvas.height] = size;
    canvas.style.cssText = `left: ${left}px; top: ${top}px; width: ${width}px; height: ${height}px`;
  }
  const pen = canvas.getContext('2d');
  pen.setTransform(ratio, 0, 0, ratio, -left * ratio, -top * ratio);
  pen.clearRect(left, top, width, height);
  return pen;
}

/** `picked` traces stand out: the others fade behind them. `ranges` stand in for those of the axes. */
export function paint(canvas, graph, traces, picked, ranges) {
  const pen = clearedPen(canvas, graph);
  for (const trace of [...traces, ...picked]) {
    const [across, up] = axesOf(graph, trace);
    if (!up?.visible) continue;
    pen.save();
    pen.globalAlpha = picked.length && !picked.includes(trace) ? 0.2 : trace.opacity ?? 1;
    if (trace.cliponaxis !== false) {
      pen.beginPath();
      pen.rect(across._offset, up._offset, across._length, up._length);
      pen.clip();
    }
    (trace.mode === 'markers' ? paintMarkers : paintLine)(pen, trace, toPixels(trace.x, across, ranges, 'x'), toPixels(trace.y, up, ranges, 'y'));
    pen.restore();
  }
}

function toPixels(values, axis, ranges, buffer = 'x') {
  const [low, high] = ranges?.[axis._name] ?? axis.range, upward = axis._id[0] === 'y';
  const scale = ((upward ? -1 : 1) * axis._length) / (high - low), origin = axis._offset + (upward ? axis._length : 0);
  if (buffers[buffer].length < values.length) buffers[buffer] = new Float64Array(values.length);
  const pixels = buffers[buffer].subarray(0, values.length);
  pixels.set(axis.type === 'log' ? Array.from(values, Math.log10) : values);
  for (let i = 0; i < pixels.length; i++) pixels[i] = origin + scale * (pixels[i] - low);
  return pixels;
}

function paintLine(pen, {line, fill, fillcolor}, x, y) {
  pen.beginPath();
  // A point is skipped while some line from the last one drawn passes within `slack` of all points since.
  const slack = line.width > 1 ? 0.2 : 0.35;
  let last = -1, lowest = -Infinity, highest = Infinity;
  for (let i = 0; i < x.length; i++) {
    if (!Number.isFinite(x[i] + y[i])) {
      last = -1;
      continue;
    }
    if (last >= 0 && x[i] > x[last] && x[i + 1] > x[i]) {
      const across = 1 / (x[i] - x[last]), rise = y[i] - y[last], slope = (y[i + 1] - y[last]) / (x[i + 1] - x[last]);
      lowest = Math.max(lowest, (rise - slack) * across);
      highest = Math.min(highest, (rise + slack) * across);
      if (slope >= lowest && slope <= highest) continue;
    }
    if (last < 0) pen.moveTo(x[i], y[i]);
    else pen.lineTo(x[i], y[i]);
    last = i, lowest = -Infinity, highest = Infinity;
  }
  if (fill) {
    pen.fillStyle = fillcolor;
    pen.fill();
  }
  if (!line.width) return;
  Object.assign(pen, {strokeStyle: line.color, lineWidth: line.width, lineJoin: 'bevel'});
  pen.setLineDash(line.dash === 'solid' ? [] : line.dash.split(',').map(parseFloat));
  pen.stroke();
}

function paintMarkers(pen, {marker}, x, y) {
  const radius = marker.size / 2;
  Object.assign(pen, {fillStyle: marker.color, strokeStyle: marker.line.color, lineWidth: marker.line.width});
  for (let i = 0; i < x.length; i++) {
    if (!Number.isFinite(x[i] + y[i])) continue;
    pen.beginPath();
    if (marker.symbol === 'x-thin') {
      for (const slant of [radius, -radius]) {
        pen.moveTo(x[i] - radius, y[i] - slant);
        pen.lineTo(x[i] + radius, y[i] + slant);
      }
    } else {
      pen.arc(x[i], y[i], radius, 0, 2 * Math.PI);
    }
    if (marker.symbol === 'circle') pen.fill();
    if (marker.line.width) pen.stroke();
  }
}

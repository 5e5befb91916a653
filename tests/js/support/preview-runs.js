// For tests/components/frames/test_preview.py: reads whole frames and settings, and prints the previewed traces.
import {readFileSync} from 'node:fs';
import {Runner} from '../../../assets/js/preview/runner.js';

const previews = JSON.parse(readFileSync(0, 'utf8')).map(({frame, from, to}) => {
  const traces = Object.values(frame.figures).flatMap(figure => figure?.data ?? []);
  const times = traces.find(trace => trace.follows?.kind === 'curves')?.follows.times ?? 0;
  const rest = {plan: frame.preview, horizon: frame.axes.horizon, times, settings: from};
  const preview = new Runner(() => undefined).previewAt(rest, to);
  const points = trace => {
    const redrawn = trace.follows?.kind === 'fixed' ? null : preview.redraw(trace);
    return redrawn && {x: Array.from(redrawn.x), y: Array.from(redrawn.y)};
  };
  return Object.fromEntries(Object.entries(frame.figures).map(([name, figure]) => [name, figure?.data.map(points)]));
});
process.stdout.write(JSON.stringify(previews));

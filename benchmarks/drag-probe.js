// Injected into the page by drag.py, to count the frames of a drag and to measure their ceiling.

/** @typedef {{frames: number, answers: number, pointerdown?: number, pointerup?: number, rest?: number}} Log */

const load = (/** @type {string} */ name) => import(`lab/js/${name}.js`);

Object.assign(window, {
  bench: {
    /** @type {Map<object, object[]>} What each panel painted during the last drag. */
    painted: new Map(),
    /** @type {Log} */
    log: {frames: 0, answers: 0},

    /** A frame counts if the trajectories were painted with new curves since the display last looked. */
    async record() {
      const {panels} = await load('results/plots');
      const {log, painted} = this;
      /** @type {unknown[]} */
      let [shown, before, answered] = [null, null, ''];
      for (const [name, panel] of panels) {
        const {paint} = panel;
        painted.set(panel, []);
        panel.paint = (/** @type {{traces: {meta?: object, opacity?: number}[]}} */ figure) => {
          painted.get(panel)?.push(figure);
          if (name === 'trajectories') shown = figure.traces.find(each => each.meta && !each.opacity) ?? shown;
          paint.call(panel, figure);
        };
      }
      for (const type of /** @type {const} */ (['pointerdown', 'pointerup'])) {
        addEventListener(type, event => Object.assign(log, {[type]: event.timeStamp}), true);
      }
      const look = () => {
        const verdict = document.getElementById('verdict');
        const answer = JSON.stringify([{...verdict?.dataset}, verdict?.textContent]);
        if (!log.pointerup) {
          log.frames += Number(shown !== before);
          log.answers += Number(answer !== answered);
        }
        [before, answered] = [shown, answer];
        if (log.pointerup && !document.querySelector('.stale')) log.rest = performance.now();
        else requestAnimationFrame(look);
      };
      look();
    },

    /** From now on a drag computes nothing and asks for nothing: each move paints the next of the recorded frames. */
    async replay() {
      const {FrameLoop} = await load('frames/loop');
      const {log, painted} = this;
      Object.assign(log, {frames: 0, pointerup: undefined});
      let waiting = 0;
      const paintNext = () => {
        waiting = 0;
        log.frames += Number(!log.pointerup);
        for (const [panel, figures] of painted) {
          if (figures.length) Object.getPrototypeOf(panel).paint.call(panel, figures[log.frames % figures.length]);
        }
      };
      FrameLoop.prototype.update = () => {
        if (!waiting) waiting = requestAnimationFrame(paintNext);
      };
    },
  },
});

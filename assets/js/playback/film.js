// A run as components/playback/player.py sends it: values at evenly spaced times, and straight lines between them.
import {decode} from '../results/panel.js';
import {Traffic} from './traffic.js';

export class Film {
  constructor(reply) {
    Object.assign(this, reply, Object.fromEntries(['x', 'y', 'z'].map(name => [name, reply[name] && decode(reply[name])])));
    this.level = decode(reply.level);
    this.traffic = new Traffic(reply.links, reply.horizon);
    this.travel &&= this.travel.map(decode);
    this.agents = this.colours.length;
    /** Before the horizon if the run leaves the picture, or cannot be followed. */
    this.end = this.step * (this.x.length / this.agents - 1);
  }

  /** How far the common motion has carried the agents, across and up. */
  travelled(time) {
    const place = Math.min(time, this.end) / this.step, row = Math.floor(place);
    return this.travel?.map(way => way[row] + (place - row) * ((way[row + 1] ?? way[row]) - way[row])) ?? [0, 0];
  }

  /** One value for each agent. */
  at(name, time) {
    const place = Math.min(time, this.end) / this.step, row = Math.floor(place), values = this[name];
    return Array.from({length: this.agents}, (_, agent) => {
      const before = values[row * this.agents + agent], after = values[(row + 1) * this.agents + agent] ?? before;
      return before + (place - row) * (after - before);
    });
  }
}

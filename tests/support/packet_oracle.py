"""Sampled agents that exchange packets, one packet at a time in plain Python. It shares no code with the product.

A protocol is a `Rule`, written out by hand for one agent. The benchmarks time this loop too.
"""

import math
import random
from collections import defaultdict, namedtuple

Rule = namedtuple("Rule", "update summed")
"""`update(now, own, weight_in, weight_out, heard)` returns an agent's next variables. `own` are its variables one lag
ago, and `heard` the weighted sums of what it receives. `summed` lists the variables that it receives in L_out terms."""


def surplus_rule(epsilon, h):
    def update(now, own, weight_in, weight_out, heard):
        pull = heard[0] - weight_in * own[0] + epsilon * own[1]
        return [now[0] + h * pull, now[1] + h * (heard[1] - weight_out * own[1] - pull)]

    return Rule(update, [1])


def plain_rule(h):
    return Rule(lambda now, own, weight_in, _, heard: [now[0] + h * (heard[0] - weight_in * own[0])], [])


def ratio_rule(h):
    def update(now, own, _, weight_out, heard):
        return [now[i] + h * (heard[i] - weight_out * own[i]) for i in (0, 1)]

    return Rule(update, [0, 1])


def double_integrator_rule(alpha, epsilon, h):
    """The force is held over a tick, and the motion under it is exact."""

    def update(now, own, weight_in, _, heard):
        force = alpha * (heard[0] - weight_in * own[0]) + epsilon * (heard[1] - weight_in * own[1])
        return [now[0] + h * now[1] + h * h / 2 * force, now[1] + h * force]

    return Rule(update, [])


def random_fate(latency, loss, jitter, seed):
    draw = random.Random(seed).random
    return lambda tick, link: None if draw() < loss else latency + jitter * draw()


def packet_loop(rule, links, start, h, count, fate, lag=0.0, sums=False, events=(), divides=False):
    """Return every agent's variables at ticks 0 to `count`.

    `links` are (sender, receiver, weight), and `fate(tick, link)` is a packet's latency, or None if it is lost. An
    event is (time, action, agent, receiver or amount or None).
    """

    def ticks(seconds):
        return math.ceil(seconds / h - 1e-9)

    agents, summed, late = range(len(start)), rule.summed if sums else [], ticks(lag)
    state, history = [list(each) for each in start], []
    totals = [{i: late * h * start[sender][i] for i in summed} for sender, _, _ in links]
    kept = [(-1, start[sender], dict.fromkeys(summed, 0.0)) for sender, _, _ in links]
    used = [dict.fromkeys(summed, 0.0) for _ in links]
    under_way, removed, silent, due = defaultdict(list), set(), set(), defaultdict(list)
    for time, *event in events:
        due[ticks(time)].append(event)
    for tick in range(count + 1):
        for action, agent, other in due[tick]:
            named = {
                k
                for k, link in enumerate(links)
                if (agent in link[:2] if other is None else link[:2] == (agent, other))
            }
            if action == "shift":
                state[agent][0] += other * (state[agent][1] if divides else 1)
            elif action == "restore":
                removed, silent = removed - named, silent - named
            else:
                (removed if action == "remove" else silent).update(named)
        history.append(state)
        for link, (sender, _, _) in enumerate(links):
            for i in summed if link not in removed else ():
                totals[link][i] += h * state[sender][i]
            latency = fate(tick, link)
            if latency is not None and link not in silent:
                under_way[tick + ticks(latency + lag)].append((link, (tick, state[sender], dict(totals[link]))))
        for link, packet in under_way.pop(tick, ()):
            if packet[0] > kept[link][0]:
                kept[link] = packet
        heard = [[0.0] * len(start[0]) for _ in agents]
        weight_in, weight_out = [0.0] * len(start), [0.0] * len(start)
        for link, (sender, receiver, weight) in enumerate(links):
            if link not in removed:
                _, values, total = kept[link]
                weight_in[receiver] += weight
                weight_out[sender] += weight
                for i, value in enumerate(values):
                    heard[receiver][i] += weight * ((total[i] - used[link][i]) / h if i in total else value)
                used[link] = total
        own = history[tick - late] if tick >= late else start
        state = [rule.update(state[a], own[a], weight_in[a], weight_out[a], heard[a]) for a in agents]
    return history

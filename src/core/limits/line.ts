import type { BudgetRules, BudgetState } from './budget-state.js';
import { isForgotten } from './hold.js';
import type { Flight } from './obstacle.js';
import { type Candidate, type Verdict, verdict } from './verdict.js';

/** How far a request moves its flow back. One low request passes for ten normal or a hundred high ones. */
const STRIDE = { high: 1, normal: 10, low: 100 };

/** Judging every waiter anew at each arrival and answer would take quadratic time. */
const RECHECK_MS = 50;

export interface Waiter {
  path: string;
  /** The tab that it came from. */
  client: string;
  priority: keyof typeof STRIDE;
  maxWaitMs: number;
}

export type Decision = { flight: Flight } | Extract<Verdict, { action: 'refuse' }>;

interface Place<W> extends Candidate {
  waiter: W;
  turn: number;
  isNew: boolean;
}

/**
 * The requests that wait for one budget, in the order of stride scheduling: each tab and priority is a
 * flow whose turns are evenly spaced, so tabs alternate, high goes before low, and nobody starves.
 */
export class Line<W extends Waiter> {
  #places: Place<W>[] = [];
  #turn = 0;
  #flights = 0;
  #recheckAt = 0;

  constructor(readonly owner: string) {}

  get length(): number {
    return this.#places.length;
  }

  join(waiter: W, now: number): void {
    const { path, client, priority, maxWaitMs } = waiter;
    const places = this.#places;
    const last = places.findLast(
      (place) => place.waiter.client === client && place.waiter.priority === priority,
    );
    const turn = Math.max(this.#turn, last?.turn ?? 0) + STRIDE[priority];
    const index = places.findLastIndex((place) => place.turn <= turn) + 1;
    places.splice(index, 0, { waiter, path, turn, deadline: now + maxWaitMs, isNew: true });
  }

  leave(waiter: W): void {
    this.#places = this.#places.filter((place) => place.waiter !== waiter);
  }

  /** Sends or refuses every request that need not wait. Returns when to look again, if no answer comes first. */
  advance(
    state: BudgetState,
    rules: BudgetRules,
    now: number,
    decide: (waiter: W, decision: Decision) => void,
  ): number {
    state.holds = state.holds.filter((hold) => !isForgotten(hold, now));
    const judgesAll = now >= this.#recheckAt;
    if (judgesAll) this.#recheckAt = now + RECHECK_MS;
    let wakeAt = Infinity;
    const waiting: Place<W>[] = [];
    for (const place of this.#places) {
      // Behind one that waits for the same path, a request has to wait too.
      const isSettled =
        !judgesAll &&
        !place.isNew &&
        waiting.at(-1)?.path === place.path &&
        waiting.length < rules.maxWaiting;
      place.isNew = false;
      const result: Verdict = isSettled
        ? { action: 'wait', until: this.#recheckAt }
        : verdict(state, rules, place, waiting.length, now);
      if (result.action === 'wait') {
        wakeAt = Math.min(wakeAt, result.until);
        waiting.push(place);
      } else if (result.action === 'send') {
        const flight = {
          id: `${this.owner}/${this.#flights++}`,
          path: place.path,
          at: now,
          after: state.answers,
          probe: result.probe,
        };
        state.flights.push(flight);
        this.#turn = Math.max(this.#turn, place.turn);
        decide(place.waiter, { flight });
      } else decide(place.waiter, result);
    }
    this.#places = waiting;
    return wakeAt;
  }
}

import type { BudgetRules, BudgetState } from './budget-state.js';
import type { Target } from './coverage.js';
import { isForgotten } from './hold.js';
import type { Flight } from './obstacle.js';
import { type BudgetVerdict, type Candidate, judgeRequest } from './verdict.js';

/** The gap between the turns of a flow's requests. For each low request, ten normal or a hundred high ones go. */
const STRIDE = { high: 1, normal: 10, low: 100 };

/** Judging every waiting request anew at each arrival and answer would take quadratic time. */
const RECHECK_MS = 50;

/** What a budget needs to know about a request that asks it for a slot. */
export interface BudgetRequest extends Target {
  /** The tab that it came from. */
  client: string;
  priority: keyof typeof STRIDE;
  maxWaitMs: number;
}

export type BudgetDecision = { flight: Flight } | Extract<BudgetVerdict, { action: 'refuse' }>;

interface PlaceInLine<W> extends Candidate {
  request: W;
  turn: number;
  isNew: boolean;
}

/**
 * The requests that wait for one budget, in the order of stride scheduling: each tab and priority is a
 * flow whose turns are evenly spaced, so tabs alternate, high goes before low, and nobody starves.
 */
export class WaitingLine<W extends BudgetRequest> {
  #places: PlaceInLine<W>[] = [];
  #turn = 0;
  #flights = 0;
  #recheckAt = 0;

  constructor(readonly owner: string) {}

  get length(): number {
    return this.#places.length;
  }

  join(request: W, now: number): void {
    const { path, resource, client, priority, maxWaitMs } = request;
    const places = this.#places;
    const last = places.findLast(
      (place) => place.request.client === client && place.request.priority === priority,
    );
    const turn = Math.max(this.#turn, last?.turn ?? 0) + STRIDE[priority];
    const index = places.findLastIndex((place) => place.turn <= turn) + 1;
    places.splice(index, 0, {
      request,
      path,
      resource,
      turn,
      joinedAt: now,
      deadline: now + maxWaitMs,
      isNew: true,
    });
  }

  leave(request: W): void {
    this.#places = this.#places.filter((place) => place.request !== request);
  }

  /** Sends or refuses every request that need not wait. Returns when to look again, if no answer comes first. */
  advance(
    state: BudgetState,
    rules: BudgetRules,
    now: number,
    decide: (request: W, decision: BudgetDecision) => void,
  ): number {
    state.holds = state.holds.filter((hold) => !isForgotten(hold, now));
    const checksAll = now >= this.#recheckAt;
    if (checksAll) this.#recheckAt = now + RECHECK_MS;
    let wakeAt = Infinity;
    const waiting: PlaceInLine<W>[] = [];
    for (const place of this.#places) {
      // Behind one that waits for the same path, a request has to wait too.
      const skipsCheck =
        !checksAll &&
        !place.isNew &&
        waiting.at(-1)?.path === place.path &&
        waiting.length < rules.maxWaiting;
      place.isNew = false;
      const result: BudgetVerdict = skipsCheck
        ? { action: 'wait', until: this.#recheckAt }
        : judgeRequest(state, rules, place, waiting.length, now);
      if (result.action === 'wait') {
        wakeAt = Math.min(wakeAt, result.until);
        waiting.push(place);
      } else if (result.action === 'send') {
        const flight = {
          id: `${this.owner}/${this.#flights++}`,
          path: place.path,
          resource: place.resource,
          at: now,
          after: state.answers,
          probe: result.probe,
        };
        state.flights.push(flight);
        this.#turn = Math.max(this.#turn, place.turn);
        decide(place.request, { flight });
      } else decide(place.request, result);
    }
    this.#places = waiting;
    return wakeAt;
  }
}

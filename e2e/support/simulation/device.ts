import { type BudgetRules, type BudgetState, newBudget } from '../../../src/core/limits/budget-state.js';
import { targetOf } from '../../../src/core/limits/coverage.js';
import { type BudgetRequest, WaitingLine } from '../../../src/core/limits/line.js';
import type { Flight } from '../../../src/core/limits/obstacle.js';
import { settle } from '../../../src/core/limits/settle.js';
import type { Server } from './servers.js';
import type { Timeline } from './timeline.js';

export interface Result {
  /** The server's status, or 0 for a request that the budget refused. */
  status: number;
  path: string;
  askedAt: number;
  sentAt: number;
  doneAt: number;
}

export interface DeviceOptions {
  timeline: Timeline;
  server: Server;
  random: () => number;
  rules?: Partial<BudgetRules>;
  /** Each way takes up to this long, at random, so answers come out of order. */
  latencyMs?: number;
  /** How far the device's clock is ahead of the server's. */
  clockErrorMs?: number;
}

interface Call extends BudgetRequest {
  url: string;
  askedAt: number;
  done(result: Result): void;
}

/** One browser in simulated time: the real budget decisions, with a made-up network. */
export class Device {
  readonly state: BudgetState = newBudget();
  readonly results: Result[] = [];
  readonly rules: BudgetRules;
  #line = new WaitingLine<Call>('device');
  #wakeAt = Infinity;

  constructor(readonly options: DeviceOptions) {
    this.rules = {
      windows: [],
      maxWaitMs: 36e5,
      maxWaiting: 1000,
      named: false,
      ...options.rules,
    };
  }

  get #now(): number {
    return this.options.timeline.now + (this.options.clockErrorMs ?? 0);
  }

  request(url: string, extra: Partial<Call> = {}): void {
    const { maxWaitMs } = this.rules;
    const askedAt = this.options.timeline.now;
    this.#line.join(
      {
        url,
        ...targetOf('GET', new URL(url, 'https://api.test')),
        client: 'tab',
        priority: 'normal',
        maxWaitMs,
        askedAt,
        done() {},
        ...extra,
      },
      this.#now,
    );
    this.#advance();
  }

  #advance(): void {
    const { timeline } = this.options;
    const wakeAt = this.#line.advance(this.state, this.rules, this.#now, (call, decision) => {
      if ('flight' in decision) this.#send(call, decision.flight);
      else timeline.after(0, () => this.#finish(call, 0, timeline.now));
    });
    if (wakeAt >= this.#wakeAt) return;
    this.#wakeAt = wakeAt;
    timeline.after(wakeAt - this.#now, () => {
      if (this.#wakeAt !== wakeAt) return;
      this.#wakeAt = Infinity;
      this.#advance();
    });
  }

  #send(call: Call, flight: Flight): void {
    const { timeline, server, random, latencyMs = 10 } = this.options;
    const sentAt = timeline.now;
    const travel = (arrive: () => void): void => timeline.after(latencyMs * (0.2 + 0.8 * random()), arrive);
    travel(() => {
      const { status, headers: fields, body } = server(call.url, timeline.now);
      const headers = new Headers({ Date: new Date(timeline.now).toUTCString(), ...fields });
      travel(() => {
        settle(
          this.state,
          this.rules,
          flight,
          { status, headers, body, now: this.#now },
          this.#now,
          random(),
        );
        this.#finish(call, status, sentAt);
        this.#advance();
      });
    });
  }

  #finish({ url, askedAt, done }: Call, status: number, sentAt: number): void {
    const result = { status, path: url, askedAt, sentAt, doneAt: this.options.timeline.now };
    this.results.push(result);
    done(result);
  }
}

import {
  type BudgetRules,
  type BudgetState,
  hasLearntLimit,
  newBudget,
} from '../core/limits/budget-state.js';
import { type BudgetDecision, type BudgetRequest, WaitingLine } from '../core/limits/line.js';
import type { Flight } from '../core/limits/obstacle.js';
import { type FlightOutcome, settle } from '../core/limits/settle.js';
import { type BudgetReading, readBudget } from '../core/limits/status.js';
import { inTurn } from '../link/in-turn.js';
import type { Ledger, Persistence } from './ledger.js';
import { abortable } from './surroundings.js';

export interface BudgetGateReading extends BudgetReading {
  waiting: number;
}

/** One budget as this process uses it: the requests that wait here, those in flight, and the ledger's updates. */
export interface BudgetGate {
  /** Waits for a slot. A flight must be ended with `endFlight`. `onHeld` is called if there is none yet. */
  takeSlot(budgetRequest: BudgetRequest, signal?: AbortSignal, onHeld?: () => void): Promise<BudgetDecision>;
  endFlight(flight: Flight, outcome: FlightOutcome): Promise<void>;
  /** Runs `task` on the budget's state, then lets the line advance. Tasks that come together share a transaction. */
  run(task?: Task): Promise<void>;
  read(): Promise<BudgetGateReading>;
  /** Judges the waiting requests again. Call it when another process has changed the budget. */
  recheckLine(): void;
  isIdle(): boolean;
}

type Task = (state: BudgetState, now: number) => void;
type WaitingRequest = BudgetRequest & { decided(decision: BudgetDecision): void };

export interface BudgetGateOptions {
  ledger: Ledger;
  key: string;
  rules(): BudgetRules;
  random(): number;
  /** Called after each turn of a budget that has a limit. */
  changed(read: () => BudgetGateReading): void;
}

/**
 * A coarse measure of what is known about a server that shows no limit. Such a budget is stored only when this
 * changes, which is a few dozen times in all, and not for each request.
 */
function learningStep({ families, trust, lone = [] }: BudgetState): string {
  return [families.length, Math.ceil(trust / 40), lone.length].join();
}

export function createBudgetGate({ ledger, key, rules, random, changed }: BudgetGateOptions): BudgetGate {
  const line = new WaitingLine<WaitingRequest>(String(Math.random()));
  /** Our flights, each with the release of its lock. */
  const ownFlights = new Map<Flight, (() => void) | undefined>();
  const watchedFlightIds = new Set<string>();
  let tasks: Task[] = [];
  const enqueue = inTurn();
  let latestTurn: Promise<void> = Promise.resolve();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let lastState: BudgetState | undefined;

  const reading = (state: BudgetState, now: number): BudgetGateReading => ({
    ...readBudget(state, rules(), now),
    waiting: line.length,
  });

  /** Takes over a state that another process wrote. Its flights hold locks, which tell us if it dies. */
  function adopt(state: BudgetState): void {
    const theirs = state.flights.filter(({ id }) => !id.startsWith(line.owner));
    state.flights = [...theirs, ...ownFlights.keys()].sort((a, b) => a.at - b.at);
    for (const flight of theirs.filter(({ id }) => !watchedFlightIds.has(id))) {
      watchedFlightIds.add(flight.id);
      ledger.store?.unlocked(flight.id).then(() =>
        run((current, now) => {
          watchedFlightIds.delete(flight.id);
          if (current.flights.some(({ id }) => id === flight.id))
            settle(current, rules(), flight, 'lost', now, random());
        }),
      );
    }
  }

  async function takeTurn(): Promise<void> {
    const decisions: [WaitingRequest, BudgetDecision][] = [];
    await ledger.update(key, newBudget, (state, now): Persistence => {
      if (state !== lastState) adopt(state);
      lastState = state;
      const before = learningStep(state);
      const wasLimited = hasLearntLimit(state);
      const due = tasks;
      tasks = [];
      for (const task of due) task(state, now);

      const current = rules();
      const isLimited =
        hasLearntLimit(state) || current.windows.length > 0 || current.concurrency !== undefined;
      const wakeAt = line.advance(state, current, now, (waiting, decision) => {
        if ('flight' in decision)
          ownFlights.set(decision.flight, isLimited ? ledger.store?.lock(decision.flight.id) : undefined);
        // With no limit there is no spending to store first.
        if (isLimited) decisions.push([waiting, decision]);
        else waiting.decided(decision);
      });
      clearTimeout(timer);
      if (line.length) timer = setTimeout(run, Math.ceil(Math.min(wakeAt - now, 1e9)));
      if (isLimited) changed(() => reading(state, now));
      if (isLimited) return 'shared';
      return wasLimited || before !== learningStep(state) ? 'once' : 'memory';
    });
    // Only now is the spending stored, so a worker that stops cannot forget a request that left.
    for (const [waiting, decision] of decisions) waiting.decided(decision);
  }

  function run(task: Task = () => {}): Promise<void> {
    if (tasks.push(task) === 1) latestTurn = enqueue(takeTurn);
    return latestTurn;
  }

  async function endFlight(flight: Flight, outcome: FlightOutcome): Promise<void> {
    const release = ownFlights.get(flight);
    await run((state, now) => {
      ownFlights.delete(flight);
      settle(state, rules(), flight, outcome, now, random());
    });
    release?.();
  }

  return {
    run,
    endFlight,
    takeSlot: (budgetRequest, signal, onHeld) =>
      abortable(signal, (resolve) => {
        let isDecided = false;
        const waiting: WaitingRequest = {
          ...budgetRequest,
          decided(decision) {
            isDecided = true;
            if (signal?.aborted && 'flight' in decision) endFlight(decision.flight, 'unsent');
            resolve(decision);
          },
        };
        run((_state, now) => line.join(waiting, now)).then(() => isDecided || onHeld?.());
        return () => run(() => line.leave(waiting));
      }),
    async read() {
      let result: BudgetGateReading | undefined;
      await run((state, now) => {
        result = reading(state, now);
      });
      return result as BudgetGateReading;
    },
    recheckLine: () => line.length && run(),
    isIdle: () => !line.length && !ownFlights.size && !tasks.length,
  };
}

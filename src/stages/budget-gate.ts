import { type BudgetRules, type BudgetState, hasLearnt, newBudget } from '../core/limits/budget-state.js';
import { type Decision, Line, type Waiter } from '../core/limits/line.js';
import type { Flight } from '../core/limits/obstacle.js';
import { type Outcome, settle } from '../core/limits/settle.js';
import { type BudgetReading, readBudget } from '../core/limits/status.js';
import { inTurn } from '../link/in-turn.js';
import type { Keep, Ledger } from './ledger.js';
import { abortable } from './surroundings.js';

export interface GateReading extends BudgetReading {
  waiting: number;
}

/** This process's way through one budget: its line, its requests in flight, and its turns at the ledger. */
export interface Gate {
  /** Waits for a slot. A flight must be ended with `land`. `held` is called if there is none yet. */
  enter(waiter: Waiter, signal?: AbortSignal, held?: () => void): Promise<Decision>;
  land(flight: Flight, outcome: Outcome): Promise<void>;
  /** Runs `task` on the budget's state, then lets the line advance. Tasks that come together share a transaction. */
  run(task?: Task): Promise<void>;
  read(): Promise<GateReading>;
  /** Another process has changed the budget. */
  nudge(): void;
  isIdle(): boolean;
}

type Task = (state: BudgetState, now: number) => void;
type Entrant = Waiter & { decided(decision: Decision): void };

export interface GateOptions {
  ledger: Ledger;
  key: string;
  rules(): BudgetRules;
  random(): number;
  /** Called after each turn of a budget that has a limit. */
  changed(read: () => GateReading): void;
}

/** What is worth keeping about a server that shows no limit. It changes a few dozen times in all. */
const progress = ({ families, trust }: BudgetState): number => families.length + Math.floor(trust / 40);

export function createGate({ ledger, key, rules, random, changed }: GateOptions): Gate {
  const line = new Line<Entrant>(String(Math.random()));
  /** Our flights, each with the release of its lock. */
  const flying = new Map<Flight, (() => void) | undefined>();
  const watched = new Set<string>();
  let tasks: Task[] = [];
  const enqueue = inTurn();
  let latestTurn: Promise<void> = Promise.resolve();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let lastState: BudgetState | undefined;

  const reading = (state: BudgetState, now: number): GateReading => ({
    ...readBudget(state, rules(), now),
    waiting: line.length,
  });

  /** Takes over a state that another process wrote. Its flights hold locks, which tell us if it dies. */
  function adopt(state: BudgetState): void {
    const theirs = state.flights.filter(({ id }) => !id.startsWith(line.owner));
    state.flights = [...theirs, ...flying.keys()].sort((a, b) => a.at - b.at);
    for (const flight of theirs.filter(({ id }) => !watched.has(id))) {
      watched.add(flight.id);
      ledger.store?.unlocked(flight.id).then(() =>
        run((current, now) => {
          watched.delete(flight.id);
          if (current.flights.some(({ id }) => id === flight.id))
            settle(current, rules(), flight, 'lost', now, random());
        }),
      );
    }
  }

  async function takeTurn(): Promise<void> {
    const decisions: [Entrant, Decision][] = [];
    await ledger.update(key, newBudget, (state, now): Keep => {
      if (state !== lastState) adopt(state);
      lastState = state;
      const before = progress(state);
      const due = tasks;
      tasks = [];
      for (const task of due) task(state, now);

      const current = rules();
      const isLimited = hasLearnt(state) || current.windows.length > 0 || current.concurrency !== undefined;
      const wakeAt = line.advance(state, current, now, (entrant, decision) => {
        decisions.push([entrant, decision]);
        if ('flight' in decision)
          flying.set(decision.flight, isLimited ? ledger.store?.lock(decision.flight.id) : undefined);
      });
      clearTimeout(timer);
      if (line.length) timer = setTimeout(run, Math.ceil(Math.min(wakeAt - now, 1e9)));
      if (isLimited) changed(() => reading(state, now));
      return isLimited ? 'shared' : before === progress(state) ? 'memory' : 'once';
    });
    // Only now is the spending stored, so a worker that stops cannot forget a request that left.
    for (const [entrant, decision] of decisions) entrant.decided(decision);
  }

  function run(task: Task = () => {}): Promise<void> {
    if (tasks.push(task) === 1) latestTurn = enqueue(takeTurn);
    return latestTurn;
  }

  async function land(flight: Flight, outcome: Outcome): Promise<void> {
    const release = flying.get(flight);
    await run((state, now) => {
      flying.delete(flight);
      settle(state, rules(), flight, outcome, now, random());
    });
    release?.();
  }

  return {
    run,
    land,
    enter: (waiter, signal, held) =>
      abortable(signal, (resolve) => {
        let isDecided = false;
        const entrant: Entrant = {
          ...waiter,
          decided(decision) {
            isDecided = true;
            if (signal?.aborted && 'flight' in decision) land(decision.flight, 'unsent');
            resolve(decision);
          },
        };
        run((_state, now) => line.join(entrant, now)).then(() => isDecided || held?.());
        return () => run(() => line.leave(entrant));
      }),
    async read() {
      let result: GateReading | undefined;
      await run((state, now) => {
        result = reading(state, now);
      });
      return result as GateReading;
    },
    nudge: () => line.length && run(),
    isIdle: () => !line.length && !flying.size && !tasks.length,
  };
}

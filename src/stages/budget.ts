import { digest } from '../core/bytes.js';
import { argument, fields, nonNegative, optional, text } from '../core/config/check.js';
import { type Budget, checkBudget } from '../core/config/limit-options.js';
import { HoldfastError } from '../core/errors.js';
import { targetOf } from '../core/limits/coverage.js';
import type { Context, Stage } from '../core/stage.js';
import type { BudgetStatus, BudgetsApi } from '../link/api/limits.js';
import { type BudgetGate, type BudgetGateReading, createBudgetGate } from './budget-gate.js';
import type { Ledger } from './ledger.js';
import { refusal } from './refusal.js';
import { peekAtRefusal } from './refusal-body.js';
import type { Surroundings } from './surroundings.js';

export interface BudgetsOptions extends Surroundings {
  ledger: Ledger;
  /** By name. It may change at any time. A budget that is not here has the defaults, and learns. */
  definitions: Map<string, Budget>;
  /** For the budgets that do not say. */
  slowStart?: boolean | undefined;
  publish?(status: BudgetStatus): void;
}

export interface Budgets {
  /** With no name, requests spend from their origin's budget. */
  stage(name?: string, maxWaitMs?: number): Stage;
  acquire: BudgetsApi['acquire'];
  gate(name: string, part?: string): BudgetGate;
  /** The name and part of every budget that is defined or has been used. */
  known(): Promise<[name: string, part: string][]>;
}

const PREFIX = 'budget ';
const PUBLISH_EVERY_MS = 50;
const PART_LENGTH = 12;

/** Which of a budget's separate counts a request spends from. Keys and user ids are neither stored nor published. */
async function partOf(per: Budget['per'], { request, user }: Context, url: URL): Promise<string> {
  if (!per) return '';
  if (per === 'origin') return url.origin;
  if (per === 'path') return url.origin + url.pathname;
  const secret = (per === 'user' ? user : request.headers.get(per.header)) ?? '';
  return (await digest(secret)).slice(0, PART_LENGTH);
}

export function createBudgets({
  ledger,
  definitions,
  slowStart,
  publish,
  random,
  offline,
  count,
}: BudgetsOptions): Budgets {
  const defaultBudget = checkBudget({}, '');
  const gates = new Map<string, BudgetGate>();
  /** Origins that answered while the device called itself offline, as loopback does. */
  const localOrigins = new Set<string>();
  /** Origins whose latest request ended in a network error. */
  const unreachable = new Set<string>();
  ledger.store?.listen((key) => gates.get(key)?.recheckLine());

  function gate(name: string, part = ''): BudgetGate {
    const key = PREFIX + JSON.stringify([name, part]);
    const known = gates.get(key);
    if (known) return known;
    if (gates.size > 500) for (const [other, { isIdle }] of gates) if (isIdle()) gates.delete(other);

    let unpublished: (() => BudgetGateReading) | undefined;
    function flush(): void {
      if (unpublished) publish?.({ name, part, ...unpublished() });
      unpublished = undefined;
    }
    const created = createBudgetGate({
      ledger,
      key,
      random,
      rules() {
        const budget = definitions.get(name) ?? defaultBudget;
        return { ...budget, slowStart: budget.slowStart ?? slowStart, named: definitions.has(name) };
      },
      changed(read) {
        if (publish && !unpublished) setTimeout(flush, PUBLISH_EVERY_MS);
        unpublished = read;
      },
    });
    gates.set(key, created);
    return created;
  }

  const stage: Budgets['stage'] = (routeBudget, routeMaxWaitMs) => async (context, next) => {
    const { request, priority, clientId, trace } = context;
    const url = new URL(request.url);
    // With no network there is nothing to spend, and the caller should learn of it at once.
    if (offline() && !localOrigins.has(url.origin)) {
      const response = await next();
      if (offline()) localOrigins.add(url.origin);
      return response;
    }

    const name = routeBudget ?? url.origin;
    const budget = definitions.get(name) ?? defaultBudget;
    const { takeSlot, endFlight } = gate(name, await partOf(budget.per, context, url));
    const maxWaitMs = context.maxWaitMs ?? routeMaxWaitMs ?? budget.maxWaitMs;
    let heldAt: number | undefined;
    const budgetRequest = {
      ...targetOf(request.method, url),
      client: clientId,
      priority,
      maxWaitMs,
    };
    const decision = await takeSlot(budgetRequest, request.signal, () => {
      heldAt = performance.now();
      trace('budget', `held by ${name}`);
    });
    if (heldAt) count?.(context.route, 'waitedMs', performance.now() - heldAt);
    if (!('flight' in decision)) {
      trace('budget', `refused by ${name}: ${decision.reason}`);
      return refusal(decision.reason, name, decision.retryAfterMs);
    }

    const { flight } = decision;
    if (heldAt || flight.probe) trace('budget', flight.probe ? 'sent as a probe' : 'sent');
    const inOutage = unreachable.has(url.origin);
    try {
      const response = await next();
      unreachable.delete(url.origin);
      const { status, headers } = response;
      context.waitUntil(
        endFlight(flight, { status, headers, body: await peekAtRefusal(response), now: Date.now() }),
      );
      return response;
    } catch (error) {
      // The server may have counted a request that met the first network error, so that one is charged. Requests
      // sent during a known outage are not, or the outage would empty the budget.
      const isNetworkError = error instanceof TypeError;
      if (isNetworkError) unreachable.add(url.origin);
      const unsent = isNetworkError ? inOutage : error instanceof HoldfastError;
      context.waitUntil(endFlight(flight, unsent ? 'unsent' : 'lost'));
      throw error;
    }
  };

  const acquire: Budgets['acquire'] = async (name, options = {}) => {
    const { part, maxWaitMs } = argument(
      (value, path) => fields(value, path, { part: optional(text), maxWaitMs: optional(nonNegative) }),
      options,
      'options',
    );
    const budget = definitions.get(name) ?? defaultBudget;
    const { takeSlot, endFlight } = gate(name, part);
    const decision = await takeSlot({
      path: '',
      client: '',
      priority: 'normal',
      maxWaitMs: maxWaitMs ?? budget.maxWaitMs,
    });
    if (!('flight' in decision)) {
      throw new HoldfastError(
        'rate-limited',
        `The budget "${name}" has no room.`,
        `Try again in ${Math.ceil(decision.retryAfterMs)} ms.`,
      );
    }
    // The caller has yet to send its request, and no answer will tell us when that arrived.
    const travelMs = Math.min(1000, ...budget.windows.map(({ windowMs }) => windowMs / 20));
    setTimeout(endFlight, travelMs, decision.flight, 'lost');
  };

  return {
    stage,
    acquire,
    gate,
    async known() {
      const defined = [...definitions]
        .filter(([, { per }]) => !per)
        .map(([name]) => JSON.stringify([name, '']));
      return [...new Set([...defined, ...(await ledger.keys(PREFIX))])].map((key) => JSON.parse(key));
    },
  };
}

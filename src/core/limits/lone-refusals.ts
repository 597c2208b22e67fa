/**
 * Tells a resource that is refused by itself, such as one locked record, from a limit that many share.
 *
 * A hold starts with the refused resources as its suspects. A suspect is found to be alone if the server accepts
 * others and then refuses it again, or if it is the only one and the next request for a neighbour gets through. From
 * then on its refusals hold nothing else, and a hold that had no other cause is dropped.
 */
import type { BudgetRules, BudgetState } from './budget-state.js';
import { covers, familyOf, type Target } from './coverage.js';
import type { Hold } from './hold.js';
import type { Obstacle } from './obstacle.js';

const MAX_SUSPECTS = 8;
const MAX_LONE = 32;
const REMEMBER_MS = 600_000;

/** A bucket that refills quickly also lets the next request through, so one refusal is believed only this often. */
const MAX_BELIEVED_AT_ONCE = 3;

function markLone(state: BudgetState, resource: number, until: number): void {
  const others = (state.lone ?? []).filter((lone) => lone.resource !== resource);
  state.lone = [...others, { resource, until, hasPassed: false }].slice(-MAX_LONE);
  for (const hold of state.holds) hold.suspects = hold.suspects?.filter((other) => other !== resource);
  state.holds = state.holds.filter((hold) => !hold.onlySuspects || hold.suspects?.length);
}

export function addSuspect(hold: Hold, { resource }: Target): void {
  const others = (hold.suspects ?? []).filter((other) => other !== resource);
  if (resource === undefined || others.length >= MAX_SUSPECTS) hold.onlySuspects = false;
  if (resource !== undefined) hold.suspects = [...others, resource].slice(-MAX_SUSPECTS);
}

/** Whether a request for `target` would show that the hold's one suspect is refused alone. */
export function testsSuspect(
  { lone = [] }: BudgetState,
  { named }: BudgetRules,
  { refused, stated, onlySuspects, suspects = [], on }: Hold,
  { path, resource }: Target,
): boolean {
  // A stated wait is obeyed, and so is the app's word that these paths belong together.
  if (!refused || stated || named || !onlySuspects || lone.length >= MAX_BELIEVED_AT_ONCE) return false;
  const isNeighbour = on.some((other) => familyOf(other) === familyOf(path));
  return isNeighbour && suspects.length === 1 && suspects[0] !== resource;
}

/** Takes note of a refusal, and tells whether it concerns only the resource that got it. */
export function noteLoneRefusal(state: BudgetState, { path, resource }: Target, until: number): boolean {
  if (resource === undefined) return false;
  const isKnown = state.lone?.some((lone) => lone.resource === resource && !lone.hasPassed);
  const isRepeat = state.holds.some(
    (hold) => !hold.refused && covers(hold, path) && hold.suspects?.includes(resource),
  );
  if (isKnown || isRepeat) markLone(state, resource, until);
  return isKnown || isRepeat;
}

/** Takes note of a request that got through. It left when the budget had seen `after` answers. */
export function noteResourcePassed(
  state: BudgetState,
  rules: BudgetRules,
  flight: Target & { after: number },
  now: number,
): void {
  state.lone = state.lone?.filter(({ until }) => now < until + REMEMBER_MS);
  for (const lone of state.lone ?? []) lone.hasPassed ||= lone.resource === flight.resource;
  for (const hold of state.holds) {
    const { suspects = [] } = hold;
    const others = suspects.filter((resource) => resource !== flight.resource);
    if (others.length < suspects.length) Object.assign(hold, { suspects: others, onlySuspects: false });
    else if (flight.after >= hold.answers && testsSuspect(state, rules, hold, flight))
      for (const resource of suspects) markLone(state, resource, now);
  }
}

/** A resource that is refused alone waits only for as long as the server said. */
export function loneObstacles({ lone = [] }: BudgetState, { resource }: Target): Obstacle[] {
  return lone.filter((known) => known.resource === resource).map(({ until }) => ({ kind: 'limit', until }));
}

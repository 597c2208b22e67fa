import { isLoginUrl } from '../../../src/core/html/login-page.js';
import type { Write } from './write.js';

const CREDENTIAL_HEADER = /^(authorization|(x-)?api-?key|x-(auth|access|tx)-token)$/;
const SIGN_IN_PATH = /\/(sessions?|tokens?|refresh|auth|authenticate)\/?$/i;

/** PUT, PATCH and DELETE: of two to one URL, the later must be applied last. */
export function replaces({ method }: Pick<Write, 'method'>): boolean {
  return /^(PUT|PATCH|DELETE)$/i.test(method);
}

/** Equal for the writes of one lane to one URL. */
export function targetOf({ lane, url }: Pick<Write, 'lane' | 'url'>): string {
  return `${lane}${url}`.replace(/#[^"]*$/, '');
}

/** Equal for writes that the server takes for the same caller. It is empty for those with nothing but cookies. */
export function credentialsOf({ headers, init }: Pick<Write, 'headers' | 'init'>): string {
  const own = headers.filter(([name]) => CREDENTIAL_HEADER.test(name)).join();
  return own || (init?.credentials === 'omit' ? 'none' : '');
}

/** The write that would end a pause must not wait for its end. */
function maySignIn({ url }: Write): boolean {
  try {
    return isLoginUrl(url) || SIGN_IN_PATH.test(new URL(url).pathname);
  } catch {
    return false;
  }
}

/** Which writes hold which. It is told of writes oldest first, and then answers for any later one. */
export interface Holds {
  /** The id of the write that must be dealt with before this one can go. */
  holderOf(write: Write): string | undefined;
  /** Whether a drain passes over this write, as it has failed, is paused or is held. If so, it is noted. */
  passes(write: Write): boolean;
  /** The `seq` of the older writes that would undo this one if they were sent after it. */
  overtakenBy(write: Write): number[];
  /** Whether a write with these credentials is paused in this lane. */
  isPaused(lane: string, credentials: string): boolean;
}

/** What the passed writes to one URL mean for later ones. */
interface Target {
  /** Under `hold: 'url'`, the write that holds all the later ones. */
  holdsAll?: string;
  /** The writes that hold some. Each reaches further than the one before it. */
  holders: Write[];
  unsent: number[];
}

/** A failed write holds those that were there when it failed. One that waits for an id holds all later ones. */
function reaches(holder: Write, { seq, createdAt }: Write): boolean {
  if (holder.holdsUpTo !== undefined) return seq <= holder.holdsUpTo;
  // A record from before `holdsUpTo` only has the time of its last attempt.
  return holder.state !== 'failed' || createdAt <= (holder.triedAt ?? holder.createdAt);
}

export function trackHolds(holdsWholeUrl: (write: Write) => boolean): Holds {
  const targets = new Map<string, Target>();
  const paused = new Map<string, string>();

  function holderOf(write: Write): string | undefined {
    const target = targets.size ? targets.get(targetOf(write)) : undefined;
    const sameUrl = replaces(write) ? target?.holders.find((holder) => reaches(holder, write)) : undefined;
    const pausing = paused.size ? paused.get(write.lane + credentialsOf(write)) : undefined;
    return (
      target?.holdsAll ??
      (sameUrl && (sameUrl.state === 'failed' ? sameUrl.id : sameUrl.needs?.[0])) ??
      write.needs?.[0] ??
      (pausing && write.state !== 'failed' && !maySignIn(write) ? pausing : undefined)
    );
  }

  function note(write: Write): void {
    const { id, seq, lane, state, needs, holdsUpTo } = write;
    const target = targets.get(targetOf(write)) ?? { holders: [], unsent: [] };
    targets.set(targetOf(write), target);
    if (state !== 'failed' && replaces(write)) target.unsent.push(seq);
    if (state === 'paused' && !paused.has(lane + credentialsOf(write)))
      paused.set(lane + credentialsOf(write), id);
    if (state !== 'failed' && !needs?.length) return;
    if (holdsWholeUrl(write)) target.holdsAll ??= state === 'failed' ? id : needs?.[0];
    const last = target.holders.at(-1);
    if (!last || holdsUpTo === undefined || holdsUpTo > (last.holdsUpTo ?? -1)) target.holders.push(write);
  }

  return {
    holderOf,
    passes(write) {
      const passed = write.state === 'failed' || write.state === 'paused' || !!holderOf(write);
      if (passed) note(write);
      return passed;
    },
    overtakenBy: (write) => [...((replaces(write) && targets.get(targetOf(write))?.unsent) || [])],
    isPaused: (lane, credentials) => paused.has(lane + credentials),
  };
}

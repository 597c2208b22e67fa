import type { WriteInfo } from '../../../src/link/api/outbox.js';
import type { Versions } from '../conflicts/rules/versions.js';
import type { Upload } from '../uploads/rules/upload.js';

/** What a request is made of, beside its method, URL, headers and body. */
export const INIT_FIELDS = [
  'mode',
  'credentials',
  'cache',
  'redirect',
  'referrer',
  'referrerPolicy',
  'integrity',
] as const;

/** The stored record; see docs/reference/stored-formats.md before changing it. */
export interface Write extends Omit<WriteInfo, 'page' | 'heldBy' | 'sentBytes' | 'fileName'> {
  /** The key, given by the database. It fixes the order for good. */
  seq: number;
  user?: string;
  lane: string;
  headers: [string, string][];
  init: Partial<Pick<Request, (typeof INIT_FIELDS)[number]>>;
  /** When the app last asked for it again; its age counts from then. */
  retriedAt?: number;
  /** When its last attempt ended. */
  triedAt?: number;
  /** The end of the server's Retry-After. */
  notBefore?: number;
  /** How many waits it has had; the exponent of the backoff. */
  waits?: number;
  /** Set once an attempt may have reached the server unconfirmed: how many more 409s it sits out. */
  doubts?: number;
  /** The `seq` of the newest write at the time when this one failed, or a create that it needs did. */
  holdsUpTo?: number;
  /** The temporary id that this write creates. */
  creates?: string;
  /** The ids of creates whose real ids it lacks. */
  needs?: string[];
  /** Indexed labels, by which extensions find writes. */
  tags?: string[];
  /** Of an edit that is checked for conflicts. */
  versions?: Versions;
  /** Of a resumable upload, whose body is stored in parts. */
  upload?: Upload;
}

/** A server's answer, read whole. `body` is missing if it was cut off or too large to keep. */
export interface Answer {
  status: number;
  statusText: string;
  headers: [string, string][];
  body?: ArrayBuffer;
}

/** Writes keep their order within a lane. */
export function laneOf(user: string | undefined, url: string, name = ''): string {
  return JSON.stringify([user ?? null, new URL(url).origin, name]);
}

/** What all of a user's lanes start with. */
export function lanePrefix(user: string | undefined): string {
  return `[${JSON.stringify(user ?? null)},`;
}

/** Whether the tabs may see a write or an answer of this user. What is nobody's, everyone may. */
export function isShownTo(owners: (string | undefined)[], { user }: { user?: string }): boolean {
  return user === undefined || owners.includes(user);
}

/** Hands a write to a user, which moves it to that user's lane. */
export function ownedBy(write: Write, user: string | undefined): Write {
  return { ...write, user, lane: write.lane.replace(lanePrefix(write.user), () => lanePrefix(user)) };
}

/** A damaged record becomes a failed write, so that it is seen and can be discarded. */
export function checked(write: Write): Write {
  const sound =
    [write.id, write.method, write.url, write.lane].every((field) => typeof field === 'string') &&
    Array.isArray(write.headers) &&
    write.init;
  return sound
    ? write
    : {
        ...write,
        id: typeof write.id === 'string' ? write.id : `${write.seq}`,
        lane: `${write.lane}`,
        headers: [],
        state: 'failed',
        reason: 'unreadable',
      };
}

export function describe(write: Write): WriteInfo {
  const { id, method, url, route, state, reason, status, attempts, failures, bytes, createdAt, retryAt } =
    write;
  const page = pageOf(write);
  return {
    id,
    method,
    url,
    route,
    page,
    state,
    reason,
    status,
    attempts,
    failures,
    bytes,
    createdAt,
    retryAt,
    ...(write.upload && { sentBytes: write.upload.sentBytes, fileName: write.upload.fileName }),
  };
}

/** Whether it is a form that the browser sent. A navigation cannot be stored as one, but it leaves these traces. */
export function isNavigation({ init, headers }: Write): boolean {
  return (
    init.redirect === 'manual' &&
    headers.some(([name, value]) => name === 'accept' && value.startsWith('text/html,application/xhtml+xml'))
  );
}

export function pageOf({ init }: Write): string | undefined {
  return /^https?:/.test(init?.referrer ?? '') ? init.referrer : undefined;
}

/** `fetch` labels a string as text/plain unless told otherwise, and many apps leave it at that. */
export function mayBeJson({ headers }: Write): boolean {
  return headers.some(([name, value]) => name === 'content-type' && /json|^text\/plain/i.test(value));
}

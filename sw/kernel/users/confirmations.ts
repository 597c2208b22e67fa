import type { PageFacts } from '../../../src/link/protocol.js';
import type { EveryPart } from '../feature.js';
import type { Basics } from '../runtime.js';
import { hasNewLoginCookie, readLoginCookies } from './login-cookies.js';
import type { PageLog } from './page-log.js';
import { isLoggingInAgain, type Login } from './rules/login.js';
import {
  ageOf,
  namesAnew,
  pageOf,
  showsLogin,
  withChanged,
  withExplained,
  withNamed,
  witnessAfter,
} from './rules/pages.js';
import type { SignIns } from './sign-ins.js';
import type { UserStore } from './user-store.js';

/** Someone may log in where the worker does not see it, so neither a page's word nor the server's lasts long. */
const CONFIRMED_MS = 10_000;

export type Confirmed = 'yes' | 'not-yet' | 'session-ended';

/** Learns whose cookie the browser has, from new pages and else from the server. */
export interface Confirmations {
  pageConnected(clientId: string, facts: PageFacts): Promise<void>;
  /**
   * Whether the cookie is the signed-in user's. It asks the server, unless the last word is recent and nothing has
   * happened since, and signs in whoever the server names. It rejects if the server gives no answer.
   */
  confirm(): Promise<Confirmed>;
}

interface Pieces {
  store: UserStore;
  signIns: SignIns;
  log: PageLog;
  everyPart: EveryPart;
}

export function createConfirmations(
  { now, waitUntil }: Basics,
  { store, signIns, log, everyPart }: Pieces,
): Confirmations {
  /** In memory only, so a worker that has been stopped asks again. */
  let last: { at: number; count: number } | undefined;
  let asking: Promise<Confirmed> | undefined;

  async function askServer(url: string): Promise<string | null | undefined> {
    return (await everyPart((part) => part.userAt?.(url))).find((named) => named !== undefined);
  }

  async function accept(named: string | null, also: (login: Login) => Login): Promise<void> {
    const cookies = await readLoginCookies();
    const confirmed = (login: Login): Login => ({
      cookies,
      signedOut: undefined,
      sessionEnded: undefined,
      ...also(login),
    });
    if (named !== null) await signIns.signIn({ id: named }, confirmed);
    else if ((await store.read()).user) await signIns.signOut('keep', confirmed);
    else await store.change(confirmed);
  }

  async function isConfirmed(login: Login): Promise<boolean> {
    const isRecent = last?.count === log.count() && Math.abs(now() - last.at) < CONFIRMED_MS;
    return isRecent && !(await hasNewLoginCookie(login));
  }

  async function confirmAt(witness: string, { pages: before }: Login): Promise<Confirmed> {
    let count = log.count();
    let named = await askServer(witness);
    // A write that was made meanwhile may be a login. Asking until there is none would never end for an app that polls.
    if (count !== log.count()) {
      count = log.count();
      named = await askServer(witness);
    }
    return signIns.turn(async () => {
      const login = await store.read();
      // A page that has opened meanwhile may have changed the cookie again.
      if (login.pages !== before) return 'not-yet';
      // A session that merely ends erases nothing. One that was ended by a logout does.
      if (named === null && login.user && (!before?.some(showsLogin) || isLoggingInAgain(login, now()))) {
        await store.change(() => ({ sessionEnded: true }));
        return 'session-ended';
      }
      const cookies = await readLoginCookies();
      const explained = ({ pages = [] }: Login): Login => ({ pages: withExplained(pages) });
      if (named === undefined) await store.change(() => ({ cookies }));
      // A user whose session is back is signed in again, which lets their paused writes go.
      else if (named !== (login.user?.id ?? null) || login.sessionEnded) await accept(named, explained);
      else await store.change((current) => ({ cookies, ...explained(current) }));
      last = { at: now(), count };
      return 'yes';
    });
  }

  async function confirm(): Promise<Confirmed> {
    const login = await store.read();
    if (!login.witness || (await isConfirmed(login))) return 'yes';
    asking ??= confirmAt(login.witness, login).finally(() => {
      asking = undefined;
    });
    return asking;
  }

  async function hear(clientId: string, facts: PageFacts & { named: string | null }): Promise<void> {
    const { named, tag } = facts;
    const { user, witness, pages: before = [] } = await store.read();
    const page = pageOf(before, clientId);
    const age = ageOf(page, facts);
    const isSame = named === (user?.id ?? null);
    const count = log.count();
    const heard = ({ pages = [] }: Login) => ({
      namedByPages: true,
      pages: withNamed(pages, clientId, named, now()),
    });
    const explained = (login: Login): Login => ({
      namedByPages: true,
      pages: withExplained(heard(login).pages, clientId),
      witness: tag && witnessAfter(page, tag.url, isSame ? witness : undefined),
    });

    if (age === 'new') {
      await accept(named, explained);
      const { pages = [] } = await store.read();
      // A tag that a script has put in may be from its copy of an older page, so a replay asks the server first.
      const isProof = !namesAnew(page, named) && pages.every(({ isExplained }) => isExplained);
      last = isProof ? { at: now(), count } : undefined;
      return;
    }
    if (isSame) {
      const noted = (login: Login): Login => ({
        ...heard(login),
        witness: witness ?? (tag && witnessAfter(page, tag.url, undefined)),
      });
      await (named === null ? store.change(noted) : signIns.signIn({ id: named }, noted));
      if (before.some(showsLogin)) waitUntil(confirm().catch(() => {}));
      return;
    }
    const current =
      age === 'unknown' &&
      !!tag &&
      (await askServer(witness ?? witnessAfter(page, tag.url, undefined)).catch(() => false));
    // If the server's HTML names no user, a script wrote the tag just now.
    if (current === named || current === undefined) return accept(named, explained);
    await store.change(heard);
    // An old page that names someone else leaves it open whose cookie the browser has.
    if (user && current !== user.id) await signIns.signOut('keep');
  }

  return {
    async pageConnected(clientId, { named, ...facts }) {
      if (named !== undefined) return signIns.turn(() => hear(clientId, { ...facts, named }));
      // Storage faults must not fail a page that has nothing to store.
      await store
        .change(({ namedByPages, pages = [] }) =>
          namedByPages && pageOf(pages, clientId)?.state === 'loading'
            ? { pages: withChanged(pages, clientId, { id: clientId, state: 'shown' }) }
            : undefined,
        )
        .catch(() => {});
    },
    confirm,
  };
}

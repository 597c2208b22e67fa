import { isLoginUrl } from '../../src/core/html/login-page.js';
import type { Stage } from '../../src/core/stage.js';
import { within } from '../../src/link/deadline.js';
import type { Runtime } from '../kernel/runtime.js';
import { isHtml, isOwn, WAIT_MS } from './shell.js';

const RECHECK_MS = 2000;

/**
 * Notices that a login proxy in front of the site has ended the session. The app's requests are then redirected to
 * another origin and fail as if offline, and an app that opens from the device is never sent to the login.
 */
export interface Session {
  hasEnded(): boolean;
  /** Asks the server, and gives whether it has. */
  check(): Promise<boolean>;
  /** The same, in the background, if a page would show the result. */
  doubt(): void;
  /** Doubts the session when a read fares as it would without one. */
  watch: Stage;
}

/** Whether the server turns the browser away from a URL. `undefined` if it cannot be reached. */
async function turnsAway(url: string): Promise<boolean | undefined> {
  const ask = (redirect: RequestRedirect): Promise<Response | undefined> =>
    fetch(url, { method: 'HEAD', mode: 'same-origin', cache: 'no-store', redirect }).catch(() => undefined);
  const answer = await ask('follow');
  if (answer)
    return answer.status === 401 || answer.status === 403 || (answer.redirected && isLoginUrl(answer.url));
  // In this mode, a redirect to another origin fails as the network does.
  return (await ask('manual'))?.type === 'opaqueredirect' || undefined;
}

/** `gateUrl` is a file that anyone who may use the app can fetch. */
export function createSession(gateUrl: string, { bus, connection, now, waitUntil }: Runtime): Session {
  let ended = false;
  let inOrderAt = -Infinity;
  let checking: Promise<boolean> | undefined;

  async function ask(): Promise<boolean> {
    const turnedAway = await within(WAIT_MS, turnsAway(gateUrl), () => undefined);
    checking = undefined;
    if (!turnedAway) inOrderAt = now();
    if (turnedAway === undefined) return ended;
    // Said each time, for the pages that have opened since.
    if (turnedAway || ended) bus.emit('session', { ended: turnedAway });
    ended = turnedAway;
    return ended;
  }

  function check(): Promise<boolean> {
    checking ??= ask();
    return checking;
  }

  let isDue = false;
  function doubt(): void {
    if (isDue || !connection.isWatched() || !navigator.onLine) return;
    isDue = true;
    const pause = new Promise((resolve) =>
      setTimeout(resolve, Math.min(inOrderAt + RECHECK_MS - now(), RECHECK_MS)),
    );
    waitUntil(
      pause.then(check).finally(() => {
        isDue = false;
      }),
    );
  }

  return {
    hasEnded: () => ended,
    check,
    doubt,
    async watch({ request }, next) {
      if (request.mode === 'navigate' || !isOwn(request.url)) return next();
      const response = await next().catch((error) => {
        if (error instanceof TypeError) doubt();
        throw error;
      });
      const isRefused =
        response.status === 401 || response.status === 403 || (response.redirected && isHtml(response));
      if (isRefused !== ended) doubt();
      return response;
    },
  };
}

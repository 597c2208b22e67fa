import { within } from '../../src/link/deadline.js';
import type { RouterMessage, TabPlace } from '../../src/link/router-messages.js';

declare const self: ServiceWorkerGlobalScope;

/** A page without Holdfast's script never answers. */
const ANSWER_WAIT_MS = 1000;
/** The same, where a request that may be online waits for the answer. */
const SHORT_WAIT_MS = 200;
/** A router asks for a page's data within this time after Back or Forward. */
const BACK_MS = 1000;

export async function tellTab(clientId: string, message: RouterMessage, ports: MessagePort[] = []) {
  (await self.clients.get(clientId))?.postMessage(message, ports);
}

async function askTab<Reply>(
  clientId: string,
  message: RouterMessage,
  waitMs: number,
): Promise<Reply | undefined> {
  const { port1, port2 } = new MessageChannel();
  const told = new Promise<Reply>((resolve) => {
    port1.onmessage = ({ data }) => resolve(data);
  });
  await tellTab(clientId, message, [port2]);
  return within(waitMs, told, () => undefined).finally(() => port1.close());
}

function placeOf(clientId: string, waitMs: number): Promise<TabPlace | undefined> {
  return askTab(clientId, { holdfast: 'where' }, waitMs);
}

/** Whether a tab does better with an empty module than with the failure of this one. */
export async function takesEmptyModule(clientId: string, url: string): Promise<boolean> {
  return (await askTab(clientId, { holdfast: 'no-module', url }, ANSWER_WAIT_MS)) === true;
}

/**
 * Whether an action must be sent now or not at all, by what the person has just done. Sent later, a logout would end a
 * session behind their back. And while nobody is at work, a call that may be a read holds nothing that they entered.
 */
export async function skipsOutbox(clientId: string, mayBeRead: boolean): Promise<boolean> {
  const act = (await placeOf(clientId, SHORT_WAIT_MS).catch(() => undefined))?.latestAct;
  return act === 'sign-out' || (act === 'none' && mayBeRead);
}

/** A client that does not answer, such as a web worker or a frame without Holdfast, has none. */
export async function lacksRouter(clientId: string): Promise<boolean> {
  return !(await placeOf(clientId, ANSWER_WAIT_MS))?.hasRouter;
}

/**
 * The address of the page that a tab showed when it made a request. It is unknown just after Back or Forward, when
 * the address is the next page's already.
 */
export async function addressShown(
  { referrer, referrerPolicy }: Request,
  clientId: string,
  madeAt: number,
): Promise<string | undefined> {
  const place = await placeOf(clientId, ANSWER_WAIT_MS);
  if (place && place.wentBackAt > madeAt - BACK_MS) return undefined;
  // The tab may have moved on since, so a referrer that has its path is the better witness.
  const isWhole = referrer.startsWith('http') && !/^(strict-)?origin$/.test(referrerPolicy);
  return isWhole ? referrer : place?.address;
}

import { isJson } from '../../../src/core/content-type.js';
import { textOf } from '../../../src/core/exact-json.js';
import { within } from '../../../src/link/deadline.js';
import { ASK_ADDRESS } from '../../../src/link/protocol.js';
import { parseAnswer, printAnswer, respondWith } from './protocol.js';
import type { Resolved } from './real-request.js';
import type { Source } from './record-read.js';

declare const self: ServiceWorkerGlobalScope;

/** A page without Holdfast's script never answers. */
const ANSWER_WAIT_MS = 2000;

async function addressOf(clientId: string): Promise<string> {
  const client = await self.clients.get(clientId);
  if (client?.type !== 'window') return '';
  const { port1, port2 } = new MessageChannel();
  const told = new Promise<string>((resolve) => {
    port1.onmessage = ({ data }) => resolve(`${data}`);
  });
  client.postMessage(ASK_ADDRESS, [port2]);
  return within(ANSWER_WAIT_MS, told, () => client.url).finally(() => port1.close());
}

/**
 * Gives a record back under its temporary id, if the page that asked for it by that id still has it in its address.
 * An app may refuse a record whose id is not the one in the address: react-admin throws, and the open form is lost.
 */
export async function underIdOfAddress(
  response: Response,
  { request, protocol }: Source,
  { realIds }: Resolved,
  clientId: string,
): Promise<Response | undefined> {
  const query = protocol.queries(request).find(({ single }) => single);
  const [temporaryId] = [...realIds].find(([, real]) => textOf(real) === textOf(query?.ids?.[0])) ?? [];
  if (!query || !temporaryId || !response.ok || !isJson(response)) return undefined;
  if (!(await addressOf(clientId)).includes(temporaryId)) return undefined;

  const answer = await parseAnswer(response.clone());
  const { records: [record] = [], key } = protocol.unpack(query, answer) ?? {};
  const packed = key && protocol.pack(query, { records: [{ ...record, [key]: temporaryId }], key }, answer);
  return packed ? respondWith(printAnswer(packed)) : undefined;
}

import { expose } from 'comlink';
import { HoldfastError, toReport } from '../../../src/core/errors.js';
import { within } from '../../../src/link/deadline.js';
import { type Endpoint, PROTOCOL_VERSION, type Reply } from '../../../src/link/protocol.js';
import type { Feature } from '../feature.js';
import { demandFeatureOf } from '../missing-features.js';

/** A tab may close between sending its port and making its call. */
const CALL_WAIT_MS = 10_000;

/** A response whose body reaches the page as the Blob that it is, and so is never read into memory. */
export class FileResponse extends Response {
  readonly file: Blob;

  constructor(file: Blob, init: ResponseInit) {
    super(null, init);
    this.file = file;
  }
}

function invoke(control: object, version: number, method: string, args: unknown[]): unknown {
  const target = method
    .split('.')
    .reduce<unknown>(
      (parent, key) =>
        Object.hasOwn(Object(parent), key) ? (parent as Record<string, unknown>)[key] : undefined,
      control,
    );
  if (version === PROTOCOL_VERSION && typeof target === 'function') return target(...args);
  throw new HoldfastError(
    'protocol',
    `The worker speaks protocol ${PROTOCOL_VERSION}, and cannot answer ${method} of protocol ${version}.`,
    'Reload the page, and build the page and the worker from one version of Holdfast.',
  );
}

async function toReply(run: () => unknown): Promise<Reply> {
  try {
    const value = await run();
    if (!(value instanceof Response)) return { value };
    const { status, statusText, headers } = value;
    const response = { status, statusText, headers: [...headers] };
    if (value instanceof FileResponse) return { response, body: value.file };
    const body = await value.arrayBuffer();
    return { response, body: body.byteLength ? body : null };
  } catch (error) {
    return { error: toReport(error) };
  }
}

/** Answers the one call that comes over `port`. The worker has to stay alive until this settles. */
export async function answerCall(port: MessagePort, control: object, features: Feature[]): Promise<void> {
  let reply: Promise<Reply> | undefined;
  const called = new Promise<void>((resolve) => {
    const endpoint: Endpoint = {
      call(version, method, args) {
        reply = toReply(() => {
          for (const key of [method.replace(/\..*/, ''), method])
            demandFeatureOf(key, `hf.${method}`, features);
          return invoke(control, version, method, args);
        });
        resolve();
        return reply;
      },
    };
    expose(endpoint, port);
  });
  await within(CALL_WAIT_MS, called, () => {});
  await reply;
}

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MIN_PIECE_BYTES } from './rules/piece-size.js';
import type { TusRequest } from './rules/requests.js';
import type { Upload } from './rules/upload.js';
import { runTransfer, type Transfer, type TransferEnd } from './transfer.js';

const FAULTS = [
  'none',
  'dropped',
  'cut',
  'short',
  'answer-lost',
  'unsaved',
  'expired',
  423,
  503,
  200,
] as const;
type Fault = (typeof FAULTS)[number];

function reply(status: number, headers: Record<string, string | number> = {}): Response {
  const pairs = Object.entries({ 'Tus-Resumable': '1.0.0', ...headers });
  return new Response(null, {
    status,
    headers: pairs.map(([name, value]): [string, string] => [name, `${value}`]),
  });
}

/** A client and a server in memory. Each request meets the next of `faults`, and a whole file gets `endStatus`. */
function rig(text: string, faults: Fault[] = [], endStatus = 204) {
  const held = new Map<string, string>();
  let stored: Upload = { sentBytes: 0 };
  let creations = 0;
  let losesSaves = false;

  async function serve(request: TusRequest, share: number): Promise<Response> {
    if (request.method === 'POST') {
      held.set(`https://a.test/files/${++creations}`, '');
      return reply(201, { Location: `files/${creations}` });
    }
    const had = held.get(request.location);
    if (had === undefined) return reply(404);
    if (request.method !== 'PATCH')
      return reply(200, { 'Upload-Offset': had.length, 'Upload-Length': text.length });
    if (request.offset !== had.length) return reply(409);
    const has = had + (await request.piece.text()).slice(0, Math.floor(request.piece.size * share));
    held.set(request.location, has);
    return reply(has === text ? endStatus : 204, { 'Upload-Offset': has.length });
  }

  async function send(request: TusRequest): Promise<Response> {
    const fault = faults.shift();
    losesSaves = fault === 'unsaved';
    if (fault === 'expired') held.clear();
    if (fault === 200) return new Response('A captive portal');
    if (typeof fault === 'number') return reply(fault);
    if (fault === 'dropped') throw new TypeError();
    const response = await serve(request, fault === 'cut' || fault === 'short' ? 0.5 : 1);
    if (fault === 'cut' || fault === 'answer-lost') throw new TypeError();
    return response;
  }

  /** Each attempt starts from what was stored, as after a stop. */
  async function attempt(changes: Partial<Transfer> = {}): Promise<TransferEnd['kind'] | 'error'> {
    let upload = stored;
    const end = await runTransfer({
      url: 'https://a.test/files',
      bytes: text.length,
      pieceBytes: 4,
      upload: () => upload,
      async save(changed) {
        upload = { ...upload, ...changed };
        if (!losesSaves) stored = upload;
      },
      read: async (start, end) => new Blob([text.slice(start, end)]),
      send: async (request) => [await send(request), 1],
      mustRest: () => false,
      ...changes,
    }).catch(() => undefined);
    if (end?.kind === 'complete') expect(held.get(upload.location ?? '')).toBe(text);
    return end?.kind ?? 'error';
  }

  return { attempt, held, creations: () => creations };
}

test('whatever the faults, a transfer is complete only with the whole file, and is once they end', async () => {
  const faultLists = fc.array(fc.constantFrom(...FAULTS), { maxLength: 25 });
  await fc.assert(
    fc.asyncProperty(
      fc.stringMatching(/^[a-z]{0,30}$/, { size: 'max' }),
      faultLists,
      async (text, faults) => {
        const { attempt } = rig(text, [...faults]);
        const ends = [];
        while (ends.at(-1) !== 'complete' && ends.length <= faults.length + 1) ends.push(await attempt());
        expect(ends.at(-1)).toBe('complete');
      },
    ),
    { seed: 1, numRuns: 200 },
  );
});

test('a server that loses every upload is given up on, until the write is retried', async () => {
  const { attempt, held, creations } = rig('abcdefghij');
  const ends = [];
  for (let round = 0; round < 8; round++) {
    ends.push(await attempt({ mustRest: () => true }));
    held.clear();
  }
  expect(ends).toEqual([...Array(6).fill('resting'), 'broken-off', 'resting']);
  expect(creations()).toBe(7);
});

test('an upload of another length at the stored URL is not added to', async () => {
  const { attempt, creations } = rig('abcdefghij');
  await attempt({ mustRest: () => true });
  await attempt({ bytes: 11, mustRest: () => true });
  expect(creations()).toBe(2);
});

test.each([404, 409, 410, 413, 422, 500])(
  'a file that the server takes and then refuses with %i is never complete',
  async (status) => {
    // The last piece is large enough to be taken for one that a proxy found too large.
    const { attempt } = rig('a'.repeat(3 * MIN_PIECE_BYTES), [], status);
    const ends = [];
    for (let round = 0; round < 4; round++) ends.push(await attempt({ pieceBytes: undefined }));
    expect(ends).not.toContain('complete');
  },
);

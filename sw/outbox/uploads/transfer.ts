import { isFromTusServer, isGone, isSuccess, locationIn, numberIn, showsNoTus } from './rules/answers.js';
import { MIN_PIECE_BYTES, nextPieceBytes, type Run } from './rules/piece-size.js';
import type { TusRequest } from './rules/requests.js';
import type { Upload } from './rules/upload.js';

/** A server that loses every upload must not be sent the file for ever. */
const MAX_RESTARTS = 5;

/** What the conversation with a tus server is handed. */
export interface Transfer {
  url: string;
  bytes: number;
  /** The size of every piece but the last, if the route fixes it. */
  pieceBytes: number | undefined;
  upload(): Upload;
  /** Changes `upload()` at once, and resolves when the change is stored. */
  save(changes: Partial<Upload>): Promise<void>;
  read(start: number, end: number): Promise<Blob | undefined>;
  /** Gives the answer, and how long the request took. It rejects as `fetch` does. */
  send(request: TusRequest): Promise<[response: Response, ms: number]>;
  /** Whether to stop before the next piece. */
  mustRest(): boolean;
}

/**
 * How a transfer ended. `declined` is an error in answer to the creation, and `broken-off` one after it: the status
 * says what to do. `out-of-step` is worth another attempt whatever its status.
 */
export type TransferEnd =
  | { kind: 'complete' | 'declined' | 'broken-off' | 'out-of-step' | 'not-tus'; response: Response }
  | { kind: 'resting' }
  | { kind: 'file-lost' };

/** The server's offset has been saved, and this is the answer that gave it. */
type Ready = { kind: 'ready'; response: Response };

function endAt(response: Response): TransferEnd {
  // A 409 says that the offsets differ, and a 423 that the server is still busy with a piece that was cut off.
  if ([409, 423].includes(response.status) || isGone(response)) return { kind: 'out-of-step', response };
  if (!isSuccess(response)) return { kind: 'broken-off', response };
  // Without the protocol's headers it may well be a captive portal's page.
  const hidesOffset = isFromTusServer(response) && numberIn(response, 'Upload-Offset') === undefined;
  return { kind: hidesOffset ? 'not-tus' : 'out-of-step', response };
}

async function create(transfer: Transfer): Promise<Ready | TransferEnd> {
  const { location: lost, restarts = 0 } = transfer.upload();
  const [response] = await transfer.send({ method: 'POST', isRestart: !!lost });
  const location = locationIn(response, response.url || transfer.url);
  if (!location) return { kind: showsNoTus(response) ? 'not-tus' : 'declined', response };
  if (!isFromTusServer(response)) {
    // CORS may only be hiding that header. But any API answers a POST like this, and must not be sent the file.
    const [head] = await transfer.send({ method: 'HEAD', location });
    if (numberIn(head, 'Upload-Offset') === undefined) return { kind: 'not-tus', response };
  }
  await transfer.save({ location, sentBytes: 0, endRefused: undefined, restarts: restarts + Number(!!lost) });
  return { kind: 'ready', response };
}

async function resume(transfer: Transfer, location: string): Promise<Ready | TransferEnd> {
  const [response] = await transfer.send({ method: 'HEAD', location });
  const offset = isSuccess(response) ? numberIn(response, 'Upload-Offset') : undefined;
  const length = numberIn(response, 'Upload-Length') ?? transfer.bytes;
  if (offset !== undefined && offset <= length && length === transfer.bytes) {
    await transfer.save({ sentBytes: offset });
    return { kind: 'ready', response };
  }
  // The protocol allows a 403 for an upload that is gone. If it means more, the creation is refused too.
  const isLost = offset !== undefined || isGone(response) || response.status === 403;
  if (!isLost) return endAt(response);
  if ((transfer.upload().restarts ?? 0) < MAX_RESTARTS) return create(transfer);
  await transfer.save({ restarts: 0 });
  return { kind: isSuccess(response) ? 'not-tus' : 'broken-off', response };
}

/** Gives the answer if the upload can go on at once. */
async function sendPiece(transfer: Transfer, run: Run): Promise<Ready | TransferEnd> {
  const { location = '', sentBytes: offset, maxPieceBytes } = transfer.upload();
  const end = Math.min(transfer.bytes, offset + (transfer.pieceBytes ?? nextPieceBytes(run, maxPieceBytes)));
  const piece = await transfer.read(offset, end);
  if (!piece) return { kind: 'file-lost' };
  const [response, ms] = await transfer.send({ method: 'PATCH', location, offset, piece });

  const reached = isSuccess(response) ? (numberIn(response, 'Upload-Offset') ?? -1) : -1;
  if (reached === end || (reached > offset && reached < end)) {
    run.sentBytes += reached - offset;
    run.last = { bytes: piece.size, ms };
    // The server has the offset, so the next piece need not wait for the disk.
    transfer.save({ sentBytes: reached, endRefused: undefined });
    return { kind: 'ready', response };
  }
  // A server that judges the whole file may refuse it with any status, even one that the protocol has a use for.
  if (end === transfer.bytes && !isSuccess(response) && isFromTusServer(response))
    await transfer.save({ endRefused: true });
  if (response.status === 413 && !transfer.pieceBytes && piece.size > MIN_PIECE_BYTES) {
    await transfer.save({ maxPieceBytes: piece.size / 4 });
    return { kind: 'ready', response };
  }
  return endAt(response);
}

/**
 * Takes an upload as far as it will go: finds its offset or creates it, and sends the rest in pieces. If the server
 * has refused the end, an empty piece asks it again.
 */
export async function runTransfer(transfer: Transfer): Promise<TransferEnd> {
  const { location } = transfer.upload();
  const run: Run = { isResumed: !!location, sentBytes: 0 };
  let step = await (location ? resume(transfer, location) : create(transfer));
  while (step.kind === 'ready') {
    const { sentBytes, endRefused } = transfer.upload();
    if (sentBytes === transfer.bytes && !endRefused) return { kind: 'complete', response: step.response };
    step.response.body?.cancel().catch(() => {});
    step = run.last && transfer.mustRest() ? { kind: 'resting' } : await sendPiece(transfer, run);
  }
  return step;
}

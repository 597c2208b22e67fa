import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { FileStore } from '@tus/file-store';
import { Server } from '@tus/server';
import { Router } from 'express';
import * as v from 'valibot';
import { ATTACHMENT_TYPES, type Attachment, MAX_ATTACHMENT_BYTES } from '../shared/model.js';
import { UPLOADS, uploadIdOf } from '../shared/paths.js';
import { Problem } from './problem.js';
import { words } from './schemas.js';
import type { Store } from './store.js';

export const attachment = v.object({
  upload: v.pipe(words(200), v.regex(/\/[\da-f]{32}$/, 'must be the Location of an upload')),
  type: v.picklist(ATTACHMENT_TYPES, 'must be that of a photo or a video'),
  name: words(255),
  bytes: v.number('must be a number'),
});

export function checkArrived({ uploadDir }: Store, given: Attachment): void {
  const size = statSync(join(uploadDir, uploadIdOf(given)), { throwIfNoEntry: false })?.size;
  if (size !== given.bytes) throw new Problem(422, `${given.name} has not been uploaded whole.`);
}

/** Removes the file, and what the tus server has noted of it. */
export function deleteAttachment({ uploadDir }: Store, given: Attachment): void {
  for (const ending of ['', '.json']) rmSync(join(uploadDir, uploadIdOf(given) + ending), { force: true });
}

/** An ordinary tus server, which knows nothing of Holdfast. */
function createTusServer(directory: string): Server {
  return new Server({
    path: UPLOADS,
    datastore: new FileStore({ directory }),
    maxSize: MAX_ATTACHMENT_BYTES,
    relativeLocation: true,
    allowedOrigins: [],
  });
}

export function uploadRoutes({ uploadDir }: Store): Router {
  // Made at its first use, since it starts work on the disk that nobody can wait for.
  let tus: Server | undefined;
  return Router().all('/uploads{/:id}', (request, response, next) => {
    tus ??= createTusServer(uploadDir);
    return request.method === 'GET' ? next() : tus.handle(request, response);
  });
}

/** A file's id cannot be guessed, so an <img> or a <video> needs no credentials for it. */
export function attachmentRoutes(store: Store): Router {
  return Router().get('/attachments/:id', (request, response) => {
    const found = Object.values(store.state.accounts)
      .flatMap(({ notes }) => notes.flatMap((note) => note.attachment ?? []))
      .find((candidate) => uploadIdOf(candidate) === request.params.id);
    if (!found) throw new Problem(404, 'No note has this attachment.');
    response.type(found.type).sendFile(request.params.id, { root: store.uploadDir });
  });
}

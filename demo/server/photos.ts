import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import express, { Router } from 'express';
import * as v from 'valibot';
import { MAX_PHOTO_LENGTH } from '../shared/model.js';
import type { Store } from './store.js';

const PREFIX = 'data:image/jpeg;base64,';

/** `/9j/` is the start of every JPEG file, in base64. */
export const photo = v.pipe(
  v.string('must be text'),
  v.maxLength(MAX_PHOTO_LENGTH, `must be at most ${MAX_PHOTO_LENGTH} characters`),
  v.startsWith(`${PREFIX}/9j/`, 'must be a JPEG file in a data: URL'),
);

/** Returns the photo's path. It cannot be guessed, so an <img> needs no credentials for it. */
export function savePhoto({ photoDir }: Store, dataUrl: string): string {
  const name = `${randomUUID()}.jpg`;
  writeFileSync(join(photoDir, name), dataUrl.slice(PREFIX.length), 'base64');
  return `/api/photos/${name}`;
}

export function deletePhoto({ photoDir }: Store, path: string): void {
  rmSync(join(photoDir, basename(path)), { force: true });
}

export function photoRoutes({ photoDir }: Store): Router {
  return Router().use('/photos', express.static(photoDir));
}

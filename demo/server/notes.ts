import { randomUUID } from 'node:crypto';
import { type Request, Router } from 'express';
import * as v from 'valibot';
import { type Conflict, MAX_NOTE_LENGTH, type Note } from '../shared/model.js';
import { attachment, checkArrived, deleteAttachment } from './attachments.js';
import { exactlyOnce } from './exactly-once.js';
import { Problem, valid } from './problem.js';
import { city, words } from './schemas.js';
import type { Reply, Store } from './store.js';

const MAX_NOTES = 200;

const edit = v.object({
  text: words(MAX_NOTE_LENGTH),
  rev: v.pipe(v.string(), v.regex(/^[\w-]{1,64}$/, 'must be 1 to 64 letters, digits or dashes')),
});
const draft = v.object({
  ...edit.entries,
  city,
  attachment: v.optional(attachment),
  writtenAt: v.pipe(v.number(), v.minValue(0), v.maxValue(8.64e15)),
});

function replyWith(status: number, note: Note): Reply {
  return { status, body: note, headers: { ETag: `"${note.rev}"` } };
}

function namedNote(notes: Note[], request: Request): Note {
  const note = notes.find(({ id }) => id === request.params.id);
  if (!note) throw new Problem(404, 'This note has been deleted.');
  return note;
}

/** The note that a write names, provided that the writer has seen its latest revision (RFC 9110, 13.1.1). */
function unchangedNote(notes: Note[], request: Request): Note {
  const note = namedNote(notes, request);
  const tags = request.get('If-Match')?.split(/\s*,\s*/);
  if (!tags) throw new Problem(428, "Send If-Match with the note's rev, in double quotes.");
  if (tags.includes(`"${note.rev}"`) || tags.includes('*')) return note;
  throw new Problem(412, 'This note was changed elsewhere.', {
    members: { theirs: note } satisfies Conflict,
  });
}

export function noteRoutes(store: Store): Router {
  const create = exactlyOnce(store, ({ accounts }, request, user) => {
    const { notes } = accounts[user];
    const given = valid(draft, request.body);
    if (notes.length >= MAX_NOTES)
      throw new Problem(422, `You can keep ${MAX_NOTES} notes. Delete one first.`);
    if (given.attachment) checkArrived(store, given.attachment);
    const note = { ...given, id: randomUUID() };
    notes.push(note);
    return replyWith(201, note);
  });

  const change = exactlyOnce(store, ({ accounts }, request, user) => {
    const changes = valid(edit, request.body);
    return replyWith(200, Object.assign(unchangedNote(accounts[user].notes, request), changes));
  });

  const remove = exactlyOnce(store, ({ accounts }, request, user) => {
    const note = unchangedNote(accounts[user].notes, request);
    accounts[user].notes = accounts[user].notes.filter((other) => other !== note);
    if (note.attachment) deleteAttachment(store, note.attachment);
    return { status: 204 };
  });

  return Router()
    .get('/notes', (_, response) => response.json(store.state.accounts[response.locals.user].notes))
    .get('/notes/:id', (request, response) => {
      const note = namedNote(store.state.accounts[response.locals.user].notes, request);
      response.set(replyWith(200, note).headers).json(note);
    })
    .post('/notes', create)
    .patch('/notes/:id', change)
    .delete('/notes/:id', remove);
}

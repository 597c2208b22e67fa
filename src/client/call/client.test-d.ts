// `npm run types` is this file's test: it fails if a right call stops compiling, or a wrong one starts to.
import * as v from 'valibot';
import { z } from 'zod';
import type { components, paths } from '../../../e2e/support/openapi/weather.js';
import { createClient, graphql, ndjson, paginate, resource, safe, sse } from '../index.js';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `typeOf(value).is<T>()` compiles only if the type is exactly T. */
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(...mismatch: Same<Actual, Expected> extends true ? [] : [Actual]): void;
};
type Town = components['schemas']['Town'];

const api = createClient();
const typed = createClient<paths>().extend({ timeoutMs: 1 });
const Note = z.object({ id: z.number(), at: z.string().transform((text) => new Date(text)) });
type Note = { id: number; at: Date };

export async function withoutADocument(): Promise<void> {
  typeOf((await api.get('/a')).data).is<unknown>();
  typeOf((await api.get<Town>('/a/{id}', { params: { id: 1 } })).data).is<Town>();
  typeOf((await api.get('/a', { schema: Note })).data).is<Note>();
  typeOf((await api.get('/a', { schema: v.array(v.string()) })).data).is<string[]>();
  typeOf((await api.get('/a', { as: 'blob' })).data).is<Blob>();
  typeOf((await api.head('/a')).data).is<undefined>();
  await api.post('/a', { bodySchema: Note, body: { id: 1, at: 'now' } });

  // @ts-expect-error An annotation is no proof.
  const guessed: { data: Town } = await api.get('/a');
  typeOf(guessed.data).is<Town>();
  // @ts-expect-error The path has a parameter.
  await api.get('/a/{id}');
  // @ts-expect-error It is called id.
  await api.get('/a/{id}', { params: { name: 1 } });
  // @ts-expect-error A read has no body.
  await api.get('/a', { body: {} });
  // @ts-expect-error The option is body.
  await api.post('/a', { json: {} });
  // @ts-expect-error The body does not fit its schema.
  await api.post('/a', { bodySchema: Note, body: { id: '1', at: 'now' } });
}

export async function aQueuedWriteIsItsOwnCase(): Promise<void> {
  const result = await api.post('/a', { body: {}, schema: Note });
  // @ts-expect-error It may have been queued.
  result.data.id;
  if (result.queued) {
    typeOf(result.receipt).is<string>();
    typeOf((await result.answer()).data).is<Note>();
  } else typeOf(result.data).is<Note>();
  typeOf((await api.get('/a')).queued).is<false>();
}

export async function statusesHaveTheirOwnBodies(): Promise<void> {
  const errors = { 403: z.string(), 409: Note };
  const { data, error } = await safe(api.get('/a', { schema: z.number(), errors }));
  if (!error) typeOf(data).is<number>();
  else if (error.code === 'http' && error.status === 409) typeOf(error.body).is<Note>();
  else if (error.code === 'http' && error.status === 403) typeOf(error.body).is<string>();
  else if (error.code === 'http' && error.status === 500) typeOf(error.body).is<unknown>();

  const result = await api.get('/a', { schema: z.number(), errors, expect: [200, 409] });
  if (result.status === 409) typeOf(result.data).is<Note>();
  else typeOf(result.data).is<number>();
}

export async function withADocument(): Promise<void> {
  typeOf((await typed.get('/towns/{id}', { params: { id: 1 } })).data).is<Town>();
  typeOf((await typed.get('/towns', { query: { q: 'O' } })).data.towns).is<Town[]>();
  typeOf((await typed.post('/towns', { body: { name: 'Oslo' } })).data).is<Town | undefined>();
  typeOf((await typed.delete('/towns/{id}', { params: { id: 1 } })).data).is<undefined>();
  typeOf((await typed.post('/photos', { body: new FormData() })).data).is<Blob | undefined>();
  typeOf((await typed.get('/towns/{id}', { params: { id: 1 }, schema: Note })).data).is<Note>();

  const { error } = await safe(typed.post('/towns', { body: { name: '' } }));
  if (error?.code === 'http' && error.status === 422) typeOf(error.body).is<{ field: string }>();
  if (error?.code === 'http' && error.status === 503) typeOf(error.body).is<string>();
  const found = await typed.get('/towns/{id}', { params: { id: 1 }, expect: [200, 404] });
  if (found.status === 404) typeOf(found.data).is<{ nearest: number }>();

  // @ts-expect-error No such path.
  await typed.get('/cities');
  // @ts-expect-error No such method on this path.
  await typed.delete('/towns');
  // @ts-expect-error The parameter is missing.
  await typed.get('/towns/{id}');
  // @ts-expect-error The parameter is a number.
  await typed.get('/towns/{id}', { params: { id: 'one' } });
  // @ts-expect-error q is required.
  await typed.get('/towns', { query: { after: 'a' } });
  // @ts-expect-error No such name in the query.
  await typed.get('/towns', { query: { q: 'O', sort: 'name' } });
  // @ts-expect-error This path takes no query.
  await typed.get('/towns/{id}', { params: { id: 1 }, query: { q: 'O' } });
  // @ts-expect-error The body is required.
  await typed.post('/towns');
  // @ts-expect-error The name is a string.
  await typed.post('/towns', { body: { name: 1 } });
  // @ts-expect-error No such member.
  await typed.post('/towns', { body: { name: 'Oslo', peeple: 1 } });
  // @ts-expect-error This call has no body.
  await typed.delete('/towns/{id}', { params: { id: 1 }, body: {} });
  // @ts-expect-error An object would be sent as JSON.
  await typed.post('/photos', { body: {} });
}

export async function extras(): Promise<void> {
  const pages = paginate(typed, '/towns', {
    query: { q: 'O' },
    cursor: { param: 'after', next: (data) => data.next },
  });
  for await (const { data } of pages) typeOf(data.towns).is<Town[]>();
  for await (const { data } of paginate(api, '/a', {
    schema: Note,
    cursor: { param: 'a', next: (data) => data.id },
  }))
    typeOf(data).is<Note>();
  // @ts-expect-error No such path.
  paginate(typed, '/cities');

  for await (const note of ndjson(typed, '/a', { schema: Note })) typeOf(note).is<Note>();
  for await (const { data } of sse(api, '/a')) typeOf(data).is<string>();
  typeOf((await graphql(api, '/a', { query: '', schema: Note })).data).is<Note | undefined>();

  const notes = resource(typed, '/notes/{id}', { schema: Note, bodySchema: z.object({ text: z.string() }) });
  typeOf((await notes.list()).data).is<Note[]>();
  // @ts-expect-error The text is a string.
  await notes.create({ text: 1 });
}

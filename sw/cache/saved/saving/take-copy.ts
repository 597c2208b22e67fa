import { within } from '../../../../src/link/deadline.js';
import { rewrite } from '../../../../src/stages/rewrite.js';
import { withoutBusters } from '../../rules/busters.js';
import { cookiesToKeep } from '../../rules/cookies.js';
import { bytesOf, type Entry, sameBytes, sizeOf } from '../../rules/entry.js';
import { tokensOf } from '../../rules/http/directives.js';
import { freshnessOf } from '../../rules/http/freshness.js';
import { freshenedHeaders, storedHeaders } from '../../rules/http/stored-headers.js';
import { isSameOrigin, keyPrefix, variantKey } from '../../rules/key.js';
import { filedUrl, selectingHeaders } from '../../stages/adapted.js';
import { forward } from '../../stages/forward.js';
import { filesNamedIn, type NamedFile } from '../rules/files.js';
import { chosenSelection, isCodeType, isPageType, mediaTypeOf, pickItem } from '../rules/matching.js';
import type { Item } from '../rules/set.js';
import { type NewPiece, readEntry } from '../storage/pieces.js';
import { freeBytes } from '../storage/room.js';
import { askForRest } from './ask-for-rest.js';
import { checkBody, checkHead } from './check-answer.js';
import { download, PIECE_BYTES, SILENCE_MS, silent } from './download.js';
import { NO_ROOM, NotSaved, storageFailure } from './failure.js';
import type { Fetched, Fetching } from './fetching.js';

/** Where the cache would file a URL for this reader. */
interface Place {
  url: string;
  askedUrl: string | undefined;
  prefix: string;
  sameOrigin: boolean;
}

/** A saved copy, opened. */
interface Old {
  item: Item;
  entry: Entry;
}

async function placeOf({ run, context, target: { rules } }: Fetching, address: string): Promise<Place> {
  const { now, scope } = run.sets.runtime;
  const { request, user, readKey } = context;
  const asked = filedUrl(address, rules, context);
  const url = rules.ignoreBusters ? withoutBusters(asked, now()) : asked;
  const sameOrigin = isSameOrigin(url, scope);
  const prefix = await keyPrefix(url, request, { user, readKey, shared: rules.shared, sameOrigin });
  return { url, askedUrl: asked === url ? undefined : asked, prefix, sameOrigin };
}

/** The copy that any of the user's sets has. It is held, so that it outlasts that set. */
async function findOld({ run, context }: Fetching, { url, prefix }: Place): Promise<Old | undefined> {
  const item = await pickItem(
    await run.sets.itemsAt(url),
    prefix,
    context.request.headers,
    navigator.language,
  );
  if (!item) return undefined;
  run.holds.add(item.copy);
  const entry = await readEntry(run.sets, item).catch(() => undefined);
  return entry && { item, entry };
}

async function itemOf(
  { run, context, target: { rules }, url: source }: Fetching,
  { url, askedUrl, prefix, sameOrigin }: Place,
  headers: Headers,
  facts: Pick<Item, 'copy' | 'bytes' | 'sentAt'>,
): Promise<Item> {
  const asked = context.request.headers;
  const vary = selectingHeaders(headers, { context, rules, sameOrigin });
  const mindsCookies = sameOrigin && !rules.shared && rules.strategy !== 'network-first';
  return {
    ...facts,
    ...freshnessOf(headers, facts.sentAt, run.sets.runtime.now()),
    key: await variantKey(prefix, vary, asked),
    selection: await chosenSelection(vary, asked, navigator.language),
    cookies: mindsCookies ? run.cookies && (await cookiesToKeep(run.cookies, vary, headers)) : undefined,
    url,
    askedUrl,
    source,
    vary,
    type: mediaTypeOf(headers),
    shared: rules.shared,
    tags: [...rules.tags, ...tokensOf(headers.get('cache-tag'))],
    expiresAt: Infinity,
    mindsAdapters: true,
  };
}

function namesFiles(type: string): boolean {
  return isPageType(type) || isCodeType(type);
}

function filesIn(body: ArrayBuffer, type: string, url: string): NamedFile[] {
  return namesFiles(type) ? filesNamedIn(new TextDecoder().decode(body), type, url) : [];
}

/** Whether the server says that the saved copy is current. Across origins the browser hides a 304, but not the tag. */
function confirms({ status, headers }: Response, { entry }: Old): boolean {
  if (entry.location || entry.outdatedAt) return false;
  const tag = headers.get('etag');
  const isSameTag = !!tag && !tag.startsWith('W/') && tag === new Headers(entry.headers).get('etag');
  return status === 304 || (status === 200 && isSameTag);
}

async function freshened(
  fetching: Fetching,
  place: Place,
  old: Old,
  response: Response,
  sentAt: number,
): Promise<Fetched> {
  const { copy, bytes, type } = old.item;
  response.body?.cancel().catch(() => {});
  const headers = freshenedHeaders(old.entry.headers, response.headers);
  const items = [await itemOf(fetching, place, headers, { copy, bytes, sentAt })];
  const files = namesFiles(type) ? filesIn(await bytesOf(old.entry), type, fetching.url) : [];
  return { items, files, pieces: [] };
}

function newCopy({ run }: Fetching): string {
  const copy = crypto.randomUUID();
  run.holds.add(copy);
  return copy;
}

/** What cannot fit even in place of the whole cache is refused before it is downloaded. */
async function checkRoom({ run }: Fetching, { headers }: Response): Promise<void> {
  const size = Number(headers.get('content-length'));
  if (size > PIECE_BYTES && size > (await freeBytes()) + run.sets.runtime.config.cache.maxBytes)
    throw new NotSaved('storage', NO_ROOM);
}

async function downloaded(
  fetching: Fetching,
  place: Place,
  old: Old | undefined,
  response: Response,
  sentAt: number,
): Promise<Fetched> {
  const { run } = fetching;
  const { status, statusText, headers, redirected } = response;
  checkHead(fetching, response, old?.entry, run.sets.runtime.now());
  await checkRoom(fetching, response);
  const copy = newCopy(fetching);
  const body = await download(response, {
    count: run.count,
    resume: (offset) => askForRest(fetching, response, offset),
    store: (index, bytes) =>
      run.write([{ key: [copy, index], bytes }]).catch((error) => Promise.reject(storageFailure(error))),
  });
  checkBody(fetching, response, body, place.sameOrigin && response.type !== 'cors');

  const type = mediaTypeOf(headers);
  const files = body.index ? [] : filesIn(body.last, type, response.url || fetching.url);
  const head = { status, statusText, headers: storedHeaders(headers) };
  const pieces: NewPiece[] = [{ key: [copy, body.index], bytes: body.last, head }];
  const facts = { copy, bytes: body.size, sentAt };

  // The names in a page or in code are relative to where it ends up. Anything else is served where it was asked for.
  const end = redirected && namesFiles(type) ? await placeOf(fetching, response.url) : place;
  const item = await itemOf(fetching, end, headers, facts);
  if (end.url !== place.url) {
    const redirect = newCopy(fetching);
    pieces.push({ key: [redirect, 0], bytes: new ArrayBuffer(0), head: { ...head, location: response.url } });
    return {
      items: [item, await itemOf(fetching, place, headers, { copy: redirect, bytes: 0, sentAt })],
      files,
      pieces,
    };
  }
  // Without validators, only the bytes tell that two sets can share a copy.
  const mayBeSame = old && !body.index && old.item.type === type && sizeOf(old.entry.body) === body.size;
  if (
    mayBeSame &&
    !old.entry.location &&
    !headers.has('etag') &&
    sameBytes(await bytesOf(old.entry), body.last)
  )
    return { items: [{ ...item, copy: old.item.copy }], files, pieces: [] };
  return { items: [item], files, pieces };
}

/** Asks the server for a URL, conditionally if a copy is saved. It throws what keeps the answer from being saved. */
export async function takeCopy(fetching: Fetching): Promise<Fetched> {
  const { run, context, target, send } = fetching;
  if (context.ownerInDoubt && !target.rules.shared)
    throw new NotSaved('login', 'It is not certain who is signed in.');
  const place = await placeOf(fetching, context.request.url);
  const old = await findOld(fetching, place);
  const sentAt = run.sets.runtime.now();
  // With nothing to revalidate, the browser's cache is passed by: it would write every body to the disk once more.
  const asking = old
    ? forward(
        { context, entry: { ...old.entry, isSaved: undefined }, sameOrigin: place.sameOrigin, send },
        context.request.signal,
      )
    : send(rewrite(context.request, { cache: 'no-store' }));
  const response = await within(SILENCE_MS, asking, silent);
  return old && confirms(response, old)
    ? freshened(fetching, place, old, response, sentAt)
    : downloaded(fetching, place, old, response, sentAt);
}

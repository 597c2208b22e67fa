import type { AdapterRequest } from '../../../src/core/adapter.js';
import { join } from '../../../src/core/bytes.js';
import { isJsonLike } from '../../../src/core/content-type.js';
import { formEncoding, formFields } from '../../../src/core/form-fields.js';
import { actionOf, formOf, type Page } from '../../../src/core/html/scan.js';

/** Where a framework's requests carry its CSRF token, and where the current one can be read. */
export interface Convention {
  /** A field of the body. The site's pages have an input of that name. */
  field?: string;
  header?: string;
  cookie?: string;
  meta?: string;
}

const CONVENTIONS: Convention[] = [
  // Django
  { field: 'csrfmiddlewaretoken', header: 'x-csrftoken', cookie: 'csrftoken' },
  // Rails
  { field: 'authenticity_token', header: 'x-csrf-token', meta: 'csrf-token' },
  // Laravel. Its cookie is encrypted, and is only accepted in a header of its own.
  { field: '_token', header: 'x-csrf-token', meta: 'csrf-token' },
  { header: 'x-xsrf-token', cookie: 'XSRF-TOKEN' },
  // MediaWiki
  { field: 'wpEditToken' },
];

/** A token in a body: its field, its bytes, and how a new one is written there. */
interface Place {
  name: string;
  start: number;
  end: number;
  encode(token: string): string;
}

const isTokenField = (name: string): boolean => CONVENTIONS.some(({ field }) => field === name);

function placesInJson(body: ArrayBuffer): Place[] {
  const text = new TextDecoder('latin1').decode(body);
  if (!CONVENTIONS.some(({ field }) => field && text.includes(`"${field}"`))) return [];
  const places: Place[] = [];
  let depth = 0;
  let previous = '';
  let name = '';
  // Only the outermost object is the framework's. Anything deeper is the person's data.
  for (const { 0: piece, index } of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"?|[{}[\]:,]/g)) {
    if ('{['.includes(piece)) depth++;
    else if ('}]'.includes(piece)) depth--;
    else if (piece === ':') name = previous.slice(1, -1);
    else if (piece !== ',' && previous === ':' && depth === 1 && isTokenField(name))
      places.push({ name, start: index, end: index + piece.length, encode: JSON.stringify });
    previous = piece;
  }
  return places;
}

function placesIn(request: AdapterRequest): Place[] {
  if (request.body && isJsonLike(request)) return placesInJson(request.body);
  const encode = formEncoding(request) === 'urlencoded' ? encodeURIComponent : String;
  return formFields(request)
    .filter(({ name }) => isTokenField(name))
    .map((field) => ({ ...field, encode }));
}

/** The conventions by which a request carries a token. */
export function conventionsOf(request: AdapterRequest): Convention[] {
  const places = placesIn(request);
  return CONVENTIONS.filter(
    ({ field, header }) =>
      (header && request.headers.has(header)) || places.some(({ name }) => name === field),
  );
}

/** The token that a page would send to `action` today. */
export function tokenIn(
  { tags }: Page,
  pageUrl: string,
  { field, meta }: Convention,
  action: string,
): string | undefined {
  const named = (tagName: string, name: string | undefined): Page['tags'] =>
    tags.filter((tag) => name && tag.name === tagName && tag.attributes.get('name') === name);
  const forAllForms = named('meta', meta)[0]?.attributes.get('content');
  if (forAllForms) return forAllForms;

  const inputs = named('input', field);
  const own = inputs.find((input) => {
    const form = formOf(input);
    return form && actionOf(form, pageUrl)?.href === action;
  });
  // Tokens that differ from form to form are of no use for another form.
  const values = new Set((own ? [own] : inputs).map(({ attributes }) => attributes.get('value')));
  return (values.size === 1 && [...values][0]) || undefined;
}

/** The request with `token` wherever it had one of this convention. Every other byte stays as it was. */
export function withToken(
  request: AdapterRequest,
  { field, header }: Convention,
  token: string,
): AdapterRequest {
  const headers = new Headers(request.headers);
  if (header && headers.has(header)) headers.set(header, token);
  const places = placesIn(request).filter(({ name }) => name === field);
  if (!request.body || !places.length) return { ...request, headers };

  const bytes = new Uint8Array(request.body);
  const chunks = places.flatMap(({ start, encode }, index) => [
    bytes.subarray(places[index - 1]?.end ?? 0, start),
    new TextEncoder().encode(encode(token)),
  ]);
  chunks.push(bytes.subarray(places.at(-1)?.end));
  const size = chunks.reduce((sum, { length }) => sum + length, 0);
  return { ...request, headers, body: join(chunks, size) };
}

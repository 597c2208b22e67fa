import { isObject } from './config/check.js';
import { readDevalue } from './devalue.js';

/* What SvelteKit 2 sends and answers for a write. The adapter judges by these, and the status element shows them. */

export const REMOTE_FORM_TYPE = 'application/x-sveltekit-formdata';
/** A version, and the lengths of the two texts that come before the files. */
const HEADER_BYTES = 7;

/** The input of a remote `form` or `command`. */
export interface RemoteCall {
  input: unknown;
  files: File[];
  /** Set if it only asks whether the input is valid. */
  onlyValidates?: boolean;
}

/** How a form action or a remote function ended. */
export type Outcome =
  | { type: 'success'; returned: unknown }
  | { type: 'failure' | 'error'; returned: unknown; status: number }
  | { type: 'redirect'; location: string };

/** The formats are private, so whatever does not fit them is unknown, and no error. */
function unlessMalformed<T>(read: () => T | undefined): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const decode = (bytes: BufferSource): string => new TextDecoder().decode(bytes);
const fromBase64 = (text: string): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (letter) => letter.charCodeAt(0));

function readRemoteForm(body: ArrayBuffer): RemoteCall | undefined {
  const header = new DataView(body);
  if (header.getUint8(0) !== 0) return undefined;
  const offsetsAt = HEADER_BYTES + header.getUint32(1, true);
  const filesAt = offsetsAt + header.getUint16(5, true);
  const offsets: number[] = JSON.parse(decode(body.slice(offsetsAt, filesAt)) || '[]');
  const files: File[] = [];

  function addFile(described: unknown): void {
    const [name, type, size, , index] = described as [string, string, number, number, number];
    const bytes = new Uint8Array(body, filesAt + (offsets[index] ?? 0), size);
    files[index] ??= new File([bytes], name, { type });
  }
  const text = decode(body.slice(HEADER_BYTES, offsetsAt));
  const [input, meta] = readDevalue(text, { File: addFile }) as [unknown, { validate_only?: boolean }];
  return { input, files: Object.values(files), onlyValidates: meta.validate_only };
}

function readCommand(body: ArrayBuffer): RemoteCall | undefined {
  const { payload, refreshes } = JSON.parse(decode(body));
  if (typeof payload !== 'string' || !Array.isArray(refreshes)) return undefined;
  const files: File[] = [];

  function addFile(described: unknown): void {
    const { data, name, type } = described as { data: string; name: string; type: string };
    files.push(new File([fromBase64(data)], name, { type }));
  }
  return { input: payload && readDevalue(decode(fromBase64(payload)), { __skraf: addFile }), files };
}

export function readRemoteCall(type: string | null, body: ArrayBuffer | undefined): RemoteCall | undefined {
  const read = type === REMOTE_FORM_TYPE ? readRemoteForm : readCommand;
  return body && unlessMalformed(() => read(body));
}

function remoteOutcome(data: unknown): Outcome | undefined {
  if (!isObject(data)) return undefined;
  const { redirect: location, _: output } = data;
  if (typeof location === 'string') return { type: 'redirect', location };
  if (!isObject(output) || !output.submission) return { type: 'success', returned: output };
  const { issues, result } = output;
  return issues
    ? { type: 'failure', status: 400, returned: { issues } }
    : { type: 'success', returned: result };
}

/** Reads an ActionResult, or the answer of a remote function. Either may report a failure with a 200. */
export function outcomeInJson(text: string, httpStatus: number): Outcome | undefined {
  return unlessMalformed((): Outcome | undefined => {
    const { type, status, data, error, location } = JSON.parse(text);
    if (type === 'error' && isObject(error))
      return { type, status: status ?? error.status ?? httpStatus, returned: error };
    if (type === 'result') return remoteOutcome(readDevalue(data));
    if (typeof status !== 'number') return undefined;
    if (type === 'redirect') return typeof location === 'string' ? { type, location } : undefined;
    if (type !== 'success' && type !== 'failure') return undefined;
    return { type, status, returned: data === undefined ? data : readDevalue(data) };
  });
}

/** A date, `undefined`, a string, a bare key, or the point of a number such as `.5`. */
const SOURCE_TOKEN = /new Date\((-?\d+)\)|void 0|("(?:\\.|[^"\\])*")|([{,])([\w$]+):|\B(\.)/g;

/** A page has the data as JavaScript, of which plain values can be read without running it. */
function readSource(source: string): unknown {
  return JSON.parse(
    source.replace(SOURCE_TOKEN, (_, time, text, before, key, point) => {
      if (key) return `${before}"${key}":`;
      return point ? '0.' : (text ?? time ?? 'null');
    }),
  );
}

/** Reads the script that starts the page which answers a form without enhancement. */
export function outcomeInPage(html: string, status: number): Outcome | undefined {
  // What a person typed may look like this script, but cannot open one.
  const script = html.split('<script').find((part) => /^[^<]*\n\t*node_ids: \[/.test(part)) ?? '';
  const [, form, error] = /\n\t*form: (.*),\n\t*error: (.*?),?\n/.exec(script) ?? [];
  if (!form || !error) return undefined;
  return unlessMalformed((): Outcome => {
    if (error !== 'null') return { type: 'error', status, returned: readSource(error) };
    const issues = /\{submission:true,issues:(\[.*?\}\]),input:/.exec(script)?.[1];
    if (issues) return { type: 'failure', status: 400, returned: { issues: readSource(issues) } };
    return { type: status < 400 ? 'success' : 'failure', status, returned: readSource(form) };
  });
}

import { readFile, stat } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { HoldfastError } from '../../core/errors.js';
import { fetchOrFail } from '../fetch-or-fail.js';

export interface Source {
  /** As the user wrote it, for messages. */
  name: string;
  url: URL;
  /** With `\n` for every line end. */
  text: string;
}

const MAX_BYTES = 100e6;
const TIMEOUT_MS = 30_000;

export function isUrl(name: string): boolean {
  return /^https?:\/\//i.test(name);
}

/** JSON and YAML start with ASCII, so a zero byte gives UTF-16 away even with no byte-order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

function decode(name: string, bytes: Uint8Array, declared?: string): string {
  const marked = encodingOf(bytes);
  const encoding = marked !== 'utf-8' || bytes[0] === 0xef ? marked : (declared ?? marked);
  const notText = (where: string): HoldfastError =>
    new HoldfastError('unsupported', `${name} is not UTF-8 or UTF-16 text${where}.`, 'Save it as UTF-8.');
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const [sound = ''] = new TextDecoder(marked).decode(bytes).split('\ufffd');
    throw notText(` (line ${sound.split('\n').length})`);
  }
  if (text.includes('\0')) throw notText('');
  // Some tools add a mark to a file that has one.
  return text.replace(/^\ufeff+/, '').replace(/\r+\n|\r/g, '\n');
}

function tooLarge(name: string): HoldfastError {
  return new HoldfastError('unsupported', `${name} is over ${MAX_BYTES / 1e6} MB.`, 'Give a smaller one.');
}

async function download(name: string): Promise<Source> {
  const chunks: Uint8Array[] = [];
  let response: Response;
  try {
    response = await fetchOrFail(name, {
      headers: { accept: 'application/json, application/yaml, */*;q=0.5' },
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    let size = 0;
    for await (const chunk of response.body ?? []) {
      size += chunk.length;
      if (size > MAX_BYTES) throw tooLarge(name);
      chunks.push(chunk);
    }
  } catch (error) {
    if (error instanceof HoldfastError) throw error;
    const { message, cause } = error as Error & { cause?: Error & { code?: string } };
    const why = cause?.code ?? cause?.message ?? message;
    throw new HoldfastError(
      'deadline',
      `${name} cannot be reached (${why}).`,
      'Check that the server is up.',
    );
  }
  if (!response.ok)
    throw new HoldfastError(
      'not-found',
      `${name} answered ${response.status}.`,
      'If it needs a login, save it as a file.',
    );
  const charset = /charset="?([\w-]+)/i.exec(response.headers.get('content-type') ?? '')?.[1];
  return { name, url: new URL(response.url), text: decode(name, Buffer.concat(chunks), charset) };
}

/** A file or a URL as text. This is the one place that knows about encodings and line ends. */
export async function readSource(name: string): Promise<Source> {
  if (isUrl(name)) return download(name);
  const found = await stat(name).catch(() => undefined);
  if (!found || found.isDirectory())
    throw new HoldfastError(
      'not-found',
      `${name} is not a file.`,
      'Give a file, or a URL that starts with http.',
    );
  if (found.size > MAX_BYTES) throw tooLarge(name);
  return { name, url: pathToFileURL(name), text: decode(name, await readFile(name)) };
}

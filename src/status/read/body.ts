import { readRemoteCall } from '../../core/sveltekit-formats.js';
import { flatten, parseJson } from './json.js';
import { readArguments, withoutReactFields } from './next.js';

/** A write's body, taken apart. Secrets are still in it. */
export interface Body {
  /** Names and values. Plain text has no name. */
  entries: [string, string][];
  files: File[];
}

function textOf(bytes: ArrayBuffer): string | undefined {
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

/** For a file whose own name is not known. */
export function nameForType(type: string): string {
  return `file.${/^\w+\/(\w+)(?:$|[;+])/.exec(type)?.[1] ?? 'bin'}`;
}

/** Rejects if a multipart body is damaged. */
export async function readBody(body: Response | undefined): Promise<Body> {
  const type = body?.headers.get('Content-Type')?.toLowerCase() ?? '';
  const read: Body = { entries: [], files: [] };
  if (!body) return read;

  if (type.startsWith('multipart/form-data')) {
    for (const [name, value] of await body.formData()) {
      if (typeof value === 'string') read.entries.push([name, value]);
      // A file input that was left empty is sent as a file with no name and no bytes.
      else if (value.name || value.size) read.files.push(value);
    }
    return { ...read, entries: withoutReactFields(read.entries) };
  }

  const bytes = await body.arrayBuffer();
  const call = /json|sveltekit/.test(type) && readRemoteCall(type, bytes);
  if (call) return { entries: flatten(call.input), files: call.files };
  const text = /^(image|audio|video)\/|\/pdf/.test(type) ? undefined : textOf(bytes);
  if (text === undefined) return { ...read, files: [new File([bytes], nameForType(type))] };
  const json = parseJson(text);
  if (Array.isArray(json) && type.startsWith('text/plain')) return { ...read, entries: readArguments(json) };
  if (json) return { ...read, entries: flatten(json) };
  return { ...read, entries: type.includes('urlencoded') ? [...new URLSearchParams(text)] : [['', text]] };
}

import { isObject } from '../../core/config/check.js';
import { HoldfastError } from '../../core/errors.js';
import { parseJson } from './parse-json.js';
import { readSource, type Source } from './read-source.js';

/** Where frameworks serve their document, under the API's base URL. */
const USUAL_PATHS = [
  'openapi.json',
  'openapi.yaml',
  'openapi.yml',
  'openapi/v1.json',
  'v3/api-docs',
  'api-docs',
  'api-json',
  'swagger.json',
  'swagger.yaml',
  'swagger/v1/swagger.json',
  'api/openapi.json',
  'docs/openapi.json',
];

function isJson({ text }: Source): boolean {
  return /^\s*[[{]/.test(text);
}

/** Throws if the source is broken JSON. A document that lacks only its version counts, to be refused for that. */
export function isOpenApi(source: Source): boolean {
  if (!isJson(source))
    return /^\s*["']?(openapi|swagger)["']?\s*:/m.test(source.text) && !/^\s*</.test(source.text);
  const value = parseJson(source);
  return (
    isObject(value) &&
    (/^\d/.test(`${value.openapi ?? value.swagger}`) || ('paths' in value && 'info' in value))
  );
}

/** The document at a URL, or else at one of the usual paths under it. */
export async function findDocument(url: string): Promise<Source> {
  let fault: unknown;
  try {
    const source = await readSource(url);
    if (isOpenApi(source)) return source;
  } catch (error) {
    // A server that does not answer will not answer a dozen more.
    if ((error as HoldfastError).code === 'deadline' || /\.(json|ya?ml)($|\?)/i.test(url)) throw error;
    fault = error;
  }
  for (const path of USUAL_PATHS) {
    const candidate = new URL(url);
    candidate.pathname = candidate.pathname.replace(/\/?$/, `/${path}`);
    try {
      const source = await readSource(candidate.href);
      if (isOpenApi(source)) return source;
    } catch (error) {
      if ((error as HoldfastError).code === 'deadline') throw error;
      if ((error as HoldfastError).code !== 'not-found') fault = error;
    }
  }
  throw new HoldfastError(
    'not-found',
    `No OpenAPI document is at ${url}, or under it at ${USUAL_PATHS.join(', ')}.${fault instanceof HoldfastError ? ` ${fault.problem}` : ''}`,
    "Give the document's own URL, or --name to take the response as a sample.",
  );
}

/** What openapi-typescript is given. It reads a URL again by itself, but only then can it follow a relative $ref. */
function inputOf(source: Source): string | URL {
  if (source.url.protocol !== 'file:' && /\$ref["']?\s*:\s*["']?[^#"'\s]/.test(source.text))
    return source.url;
  // It would fetch text that starts like a URL.
  return isJson(source) ? source.text.trim() : source.text.replace(/^(?=\w+:\/\/)/, ' ');
}

/** It is an optional peer of any version, so that an app which has an old one can still install Holdfast. */
async function loadGenerator(): Promise<typeof import('openapi-typescript')> {
  const loaded = await import('openapi-typescript').catch((error) => {
    if (error.code !== 'ERR_MODULE_NOT_FOUND') throw error;
  });
  if (loaded && 'astToString' in loaded) return loaded;
  throw new HoldfastError(
    'not-found',
    'Reading OpenAPI needs openapi-typescript 7.',
    'Run: npm install --save-dev openapi-typescript@7 typescript@5',
  );
}

/** The declarations for an OpenAPI 3 document. */
export async function openApiTypes(source: Source): Promise<string> {
  const { default: generate, astToString } = await loadGenerator();
  try {
    const cwd = source.url.protocol === 'file:' ? source.url : undefined;
    return astToString(await generate(inputOf(source), { cwd, silent: true }));
  } catch (cause) {
    const why = (cause as Error).message.replace(/\.$/, '');
    throw new HoldfastError(
      'unsupported',
      `${source.name} cannot be used: ${why}.`,
      'Nothing was written.',
      cause,
    );
  }
}

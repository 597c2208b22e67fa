import type { Adapter, TokenUser } from '../../src/core/adapter.js';
import { fields, isObject } from '../../src/core/config/check.js';
import type { Extension } from '../../src/core/extension.js';

/** Servers commonly refuse a header of more than 8 to 16 KB. */
const MAX_LENGTH = 32_768;
/** A signed token has three parts (RFC 7515 section 7.1). An encrypted one has five, and cannot be read. */
const BEARER_JWT = /^bearer +([\w-]+)\.([\w-]+)\.[\w-]*$/i;

/** A part is a JSON object, in UTF-8 and base64url. */
function decodePart(part: string): Record<string, unknown> | undefined {
  try {
    const binary = atob(part.replaceAll('-', '+').replaceAll('_', '/'));
    const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
    const value: unknown = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** RFC 7519 asks for a string, and many servers give a row's number. One too large for JSON could be another's. */
function subjectOf({ sub }: Record<string, unknown>): string | undefined {
  if (typeof sub === 'string') return sub || undefined;
  return Number.isSafeInteger(sub) ? `${sub}` : undefined;
}

/** Whom an `Authorization` header names. The signature is not checked. */
export function userInToken(authorization: string): TokenUser | undefined {
  const [, head, body] = (authorization.length <= MAX_LENGTH && BEARER_JWT.exec(authorization)) || [];
  const claims = head && body && typeof decodePart(head)?.alg === 'string' ? decodePart(body) : undefined;
  if (!claims) return undefined;
  const { iss = '', iat } = claims;
  const subject = subjectOf(claims);
  if (subject === undefined || typeof iss !== 'string') return undefined;
  return { id: `jwt:${JSON.stringify([iss, subject])}`, issuedAt: typeof iat === 'number' ? iat : undefined };
}

/**
 * The adapter that takes a request's user from its bearer token, so that a rotated token keeps the cache and resumes
 * waiting writes. The token is not verified: this keeps users' data apart on a device, and is no access control.
 *
 * @example
 * createWorker({ routes: [{ match: '/api/', cache: 'network-first', outbox: true }], use: [jwt()] }).listen();
 */
export function jwt(options: object = {}): Extension {
  fields(options, 'jwt', {});
  const adapter: Adapter = { name: 'jwt', claims: () => false, userOf: userInToken };
  return { adapter };
}

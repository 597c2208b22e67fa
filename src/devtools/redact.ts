import { flag, list, optional, text } from '../core/config/check.js';

/**
 * What the panel, the log and the export hide.
 *
 * @example
 * const options: RedactOptions = { secretParams: ['patient'] };
 */
export interface RedactOptions {
  /** `false` shows URLs whole, and puts the waiting writes' headers and bodies in the export. Default: true. */
  redact?: boolean;
  /** More query parameters whose values are hidden. `'*'` stands for all. */
  secretParams?: string[];
}

/** A copy of plain data, with the secrets taken out of every string. */
export type Redact = <T>(data: T) => T;

const HIDDEN = 'REDACTED';
/** Also bounds the time that the patterns take. */
const MAX_LENGTH = 2000;
/** A value may be a URL with a query of its own. One nested deeper than this is hidden unread. */
const MAX_DEPTH = 3;

const SECRET_PART =
  /token|secret|passw|passphrase|credential|signature|session|sessid|cookie|authoriz|saml|assertion|verifier|[cx]srf|apikey|accesskey|appid|email/;
const SECRET_WORD =
  /^(keys?|auth|code|state|nonce|sig|sid|pass|pwd?|pin|otp|jwt|bearer|ticket|hmac|hash|ssn|phone)$/;
const JWT = /eyJ[\w-]+\.[\w-]+\.[\w-]*/g;
/** Under any name: an address, a UUID, or a long run that mixes letters and digits. */
const SECRET_VALUE = /\w@\w|[\da-f]{8}(-[\da-f]{4}){3}|(?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{16}/i;

function decode(encoded: string): string {
  // Unlike decodeURIComponent, this does not give up on a stray percent sign.
  return new URLSearchParams(`v=${encoded.replaceAll('&', '%26')}`).get('v') ?? '';
}

function isSecretName(name: string): boolean {
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z]+/);
  return SECRET_PART.test(words.join('')) || words.some((word) => SECRET_WORD.test(word));
}

/** For a URL, or a message that may quote URLs, headers or a body. */
function redactText(given: string, secretParams: string[], depth = 0): string {
  const isSecret = (name: string): boolean =>
    isSecretName(name) || secretParams.some((param) => param === '*' || param === name.toLowerCase());

  function holdsSecret(encoded: string): boolean {
    const value = decode(encoded);
    return (
      depth === MAX_DEPTH || SECRET_VALUE.test(value) || redactText(value, secretParams, depth + 1) !== value
    );
  }

  return (
    (given.length > MAX_LENGTH ? `${given.slice(0, MAX_LENGTH - 1)}…` : given)
      .replace(/:\/\/[^\s/?#]*@/g, `://${HIDDEN}@`)
      .replace(/(\/[^\s#]*)#\S+/g, `$1#${HIDDEN}`)
      .replace(/([?&])([^\s&#=]+)(?:=([^\s&#]+))?/g, (pair, mark, name, value) => {
        if (value === undefined)
          return secretParams.includes('*') || holdsSecret(name) ? mark + HIDDEN : pair;
        return isSecret(decode(name)) || holdsSecret(value) ? `${mark}${name}=${HIDDEN}` : pair;
      })
      .replace(/((?:^|[\s;])([\w-]+)=)[^\s;?&#]+/g, (pair, start, name) =>
        isSecretName(name) ? start + HIDDEN : pair,
      )
      .replace(/("([\w-]+)"\s*:\s*)("(?:\\.|[^"\\])*"?|\d+)/g, (pair, start, name) =>
        isSecret(name) ? start + HIDDEN : pair,
      )
      .replace(/\b((?:authorization|cookie|api-key):\s*).+/gi, `$1${HIDDEN}`)
      .replace(/\b(Bearer|Basic) [\w.~+/=-]+/g, `$1 ${HIDDEN}`)
      // V8 quotes the body that it could not parse.
      .replace(/".*"(\.\.\.)?(?= is not valid JSON)/s, HIDDEN)
      .replace(JWT, HIDDEN)
  );
}

export function redactChecks() {
  return { redact: optional(flag, true), secretParams: optional(list(text), []) };
}

export function createRedact({ redact, secretParams }: Required<RedactOptions>): Redact {
  if (!redact) return (data) => data;
  const params = secretParams.map((name) => name.toLowerCase());

  function walk(data: unknown): unknown {
    if (typeof data === 'string') return redactText(data, params);
    if (Array.isArray(data)) return data.map(walk);
    if (typeof data !== 'object' || data === null) return data;
    // Keys too: metrics are filed under the routes' names, which are URLs by default.
    return Object.fromEntries(Object.entries(data).map(([key, value]) => [walk(key), walk(value)]));
  }
  return walk as Redact;
}

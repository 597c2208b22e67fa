const MASK = '•••';

// Unlike the inspector, this leaves addresses, phone numbers and codes: the person may need to copy them.
const SECRET_PART =
  /passw|passphrase|passcode|secret(?!ar)|token(?!s)|[cx]srf|credential|authorization|(api|access|private|sess|form)key|sess(ion)?id|viewstate|eventvalidation|(card|cc)num|creditcard|securitycode/;
const SECRET_WORD = /^(pass|pwd?|pin|t?otp|jwt|auth|(wp)?nonce|cvv|cvc|ssn)$/;

/** A value beside its name inside a text: `name="value"`, `"name": "value"`, `name=value` and `<name>value`. */
const NAMED_VALUE =
  /(?:^|[^\w-])([\w-]{2,60})(?:["']?\s{0,3}(?:=>|[:=])\s{0,3}(?:"((?:\\.|[^"\\\n])+)|'([^'\n]+))|=([^&\r\n]+))|<(?:[\w:-]*:)?([\w-]{2,60})>([^<]+)/g;

/** Tokens that the worker or the browser added are not in the stored write, so they are known by their looks. */
const TOKEN = /(\bBearer )[\w.~+/=-]{8,}|\beyJ[\w.-]{20,}|[\w+-]{32,}/g;

export function isSecretName(name: string): boolean {
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .split(/[^a-z]+/);
  return SECRET_PART.test(words.join('')) || words.some((word) => SECRET_WORD.test(word));
}

/** The values that a text gives under secret names, as a GraphQL query or JSON inside a form's field may. */
export function secretsIn(text: string): string[] {
  return Array.from(text.matchAll(NAMED_VALUE)).flatMap(([, ...groups]) => {
    const [name = '', value = ''] = groups.filter(Boolean);
    if (isSecretName(name)) return [value];
    // `a=1 password=2` is matched as one value of `a`.
    return value.split(/[\s;?]/).flatMap((part) => (part === value ? [] : secretsIn(part)));
  });
}

function spellingsOf(secret: string): string[] {
  const inForm = new URLSearchParams({ v: secret }).toString().slice(2);
  const inPage = secret.replace(/\s+/g, ' ');
  return [secret, inPage, JSON.stringify(secret).slice(1, -1), inForm, inForm.replaceAll('+', '%20')];
}

function mask(text: string, secret: string): string {
  return text.replaceAll(secret, (_, at: number) => {
    // Hiding every "a" in a sentence would give the secret away, and the sentence too.
    const isInWord = /\w/.test(text.charAt(at - 1) + text.charAt(at + secret.length));
    return secret.length < 4 && isInWord ? secret : MASK;
  });
}

/** Returns the function that takes these values out of a text, also where a server has encoded them. */
export function hiding(secrets: string[]): (text: string) => string {
  const spellings = new Set([...new Set(secrets)].flatMap(spellingsOf).map((spelling) => spelling.trim()));
  // A checkbox such as `show_password` holds no secret.
  for (const plain of ['', 'on', 'true', 'false']) spellings.delete(plain);
  const longestFirst = [...spellings].sort((a, b) => b.length - a.length);
  return (text) => longestFirst.reduce(mask, text);
}

/** Takes out what looks like a token. A slug or a UUID has no such long run of letters and digits. */
export function hideTokens(text: string): string {
  return text.replace(TOKEN, (run, scheme?: string) => {
    if (scheme) return scheme + MASK;
    const isRandom = /\d/.test(run) && /[a-z\d]{16}/i.test(run);
    return isRandom || run.startsWith('eyJ') ? MASK : run;
  });
}

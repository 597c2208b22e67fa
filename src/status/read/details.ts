import type { WriteConflict } from '../../link/api/outbox.js';
import { readAnswer } from './answer.js';
import { readBody } from './body.js';
import type { Control, Problem } from './page.js';
import { hideTokens, hiding, isSecretName, secretsIn } from './secrets.js';
import { type Difference, differencesIn } from './versions.js';

export interface Field {
  label: string;
  value: string;
}

/** What may be shown of a write and of the server's answer. No secret is left in it. */
export interface Details {
  fields: Field[];
  files: File[];
  problems: Problem[];
  answer: string;
  /** Set if the person is to choose between two versions. */
  differences?: Difference[];
}

export interface Sources {
  url: string;
  body: Response | undefined;
  answer: Response | undefined;
  conflict?: WriteConflict | undefined;
  /** Names of password fields that do not look like it. */
  passwordFields: string[];
}

/** Fields that Django, Rails and Laravel add to a form for their own use. */
const PLUMBING =
  /^(_(save|saveasnew|continue|addanother|popup|method)|utf8|commit|initial-.*|.*-[A-Z_]+_FORMS)$/;
const MAX_FIELDS = 100;
const MAX_PROBLEMS = 20;
const MAX_SENTENCE = 500;
const MAX_ANSWER = 20_000;

const shorten = (text: string, max: number): string => (text.length > max ? `${text.slice(0, max)}…` : text);

/** `user[first_name]` becomes "User first name". */
function inWords(name: string): string {
  const words = name.replace(/[\s._[\]-]+/g, ' ').trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

function fieldsOf(entries: [string, string][], controls: Map<string, Control> | undefined): Field[] {
  const values = new Map<string, string>();
  for (const [name, value] of entries) {
    if (!value.trim() || PLUMBING.test(name)) continue;
    values.set(name, values.has(name) ? `${values.get(name)}\n${value}` : value);
  }
  // A hidden field may hold the text of a rich editor, so it is kept, after those that the person saw.
  const rank = (name: string): number => Number(controls?.get(name)?.type === 'hidden');
  const fields = [...values]
    .sort(([a], [b]) => rank(a) - rank(b))
    .map(([name, value]) => ({ label: controls?.get(name)?.label ?? inWords(name), value }));
  const rest = fields.splice(MAX_FIELDS).map(({ label, value }) => `${label}: ${value}`);
  return rest.length ? [...fields, { label: '…', value: rest.join('\n') }] : fields;
}

/** Rejects if the body cannot be read: its secrets are then unknown, and the answer may repeat them. */
export async function readDetails({
  url,
  body,
  answer,
  conflict,
  passwordFields,
}: Sources): Promise<Details> {
  const { entries, files } = await readBody(body);
  const sent = [...entries, ...new URLSearchParams(`${url}`.split('?')[1])];
  const passwords = new Set(passwordFields);
  const isSecret = (name: string): boolean =>
    isSecretName(name) || passwords.has(name) || name.split('.').some((key) => passwords.has(key));
  const secrets = (): string[] =>
    sent.flatMap(([name, value]) => (isSecret(name) ? [value] : secretsIn(value)));

  // A server that repeats a password unescaped would have it cut up as markup.
  const reading = await readAnswer(answer, hiding(secrets().filter((secret) => /[<&]/.test(secret))));
  for (const [name, { type }] of reading.controls ?? []) if (type === 'password') passwords.add(name);

  const hide = hiding([...secrets(), ...secretsIn(reading.text)]);
  const clean = (text: string, max: number): string => shorten(hideTokens(hide(text)), max);
  // A short secret, such as a PIN of 12, is not taken out of other fields: there it is most likely a coincidence.
  const hideLong = hiding(secrets().filter((secret) => secret.length > 3));
  const inField = (value: string): string => hideLong(hiding(secretsIn(value))(value));
  const shown = entries
    .filter(([name]) => !isSecret(name))
    .map(([name, value]): [string, string] => [name, inField(value)]);

  const problems = new Map<string, Problem>();
  for (const { field = '', text } of reading.problems.slice(0, MAX_PROBLEMS)) {
    problems.set(field + text, {
      field: clean(inWords(field), MAX_SENTENCE),
      text: clean(text, MAX_SENTENCE),
    });
  }
  const differences = (conflict ? differencesIn(conflict) : [])
    .filter(({ name }) => !isSecret(name))
    .slice(0, MAX_FIELDS)
    .map(({ name, mine, theirs }) => ({
      name: inWords(name),
      mine: mine && inField(mine),
      theirs: inField(theirs),
    }));
  return {
    ...(conflict && { differences }),
    fields: fieldsOf(shown, reading.controls).map(({ label, value }) => ({ label: hideLong(label), value })),
    files,
    problems: [...problems.values()],
    answer: clean(reading.text, MAX_ANSWER),
  };
}

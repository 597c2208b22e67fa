/*
 * Reads as much of a GraphQL document (https://spec.graphql.org/October2021/#sec-Language) as tells its operations
 * apart and names their top-level fields. Arguments and variables are skipped. It takes linear time at any depth.
 */

export interface Definition {
  kind: 'query' | 'mutation' | 'subscription' | 'fragment';
  name: string | undefined;
  /** The tokens inside its outermost braces, less all that stands in parentheses. */
  selection: string[];
}

export interface Field {
  /** Its key in the result: the alias, or else the name. */
  key: string;
  name: string;
}

/** What is ignored; or else a block string, a string, a spread, a name or number, or a mark. */
const TOKEN =
  /[\s,]+|#[^\n\r]*|("""(?:\\"""|(?!\\?""")[\s\S])*"""|"(?!"")(?:\\.|[^"\\\n\r])*"|\.{3}|\w+|[^"])/gy;
const IN_SELECTION = /^([A-Za-z_]|\.{3}|[{}:@!?[\]])/;

/** The tokens outside parentheses, or `undefined` if a string or a parenthesis is left open. */
function tokensOf(document: string): string[] | undefined {
  const tokens: string[] = [];
  let [length, parentheses] = [0, 0];
  for (const [text, token] of document.matchAll(TOKEN)) {
    length += text.length;
    if (token === '(') parentheses++;
    else if (token === ')' && parentheses) parentheses--;
    else if (token && !parentheses) tokens.push(token);
  }
  return length === document.length && !parentheses ? tokens : undefined;
}

/** The index of the brace that closes the one at `open`, or -1. */
function closing(tokens: string[], open: number): number {
  for (let at = open, depth = 0; at < tokens.length; at++) {
    if (tokens[at] === '{') depth++;
    if (tokens[at] === '}' && !--depth) return at;
  }
  return -1;
}

/** The operations and fragments of a document, or `undefined` for a text that is none. */
export function definitionsIn(document: string): Definition[] | undefined {
  const tokens = tokensOf(document) ?? [];
  const definitions: Definition[] = [];
  for (let at = 0; at < tokens.length; ) {
    const open = tokens.indexOf('{', at);
    const close = open < 0 ? -1 : closing(tokens, open);
    // A string before a definition is its description.
    const [kind = 'query', name] = tokens.slice(tokens[at]?.startsWith('"') ? at + 1 : at, open);
    const selection = close < 0 ? [] : tokens.slice(open + 1, close);
    const isSound = selection.length > 0 && selection.every((token) => IN_SELECTION.test(token));
    if (!isSound || !/^(query|mutation|subscription|fragment)$/.test(kind)) return undefined;
    definitions.push({ kind: kind as Definition['kind'], name: name === '@' ? undefined : name, selection });
    at = close + 1;
  }
  return definitions.length ? definitions : undefined;
}

/** The operations that `operationName` may mean. A server runs one only if there is exactly one. */
export function operationsAmong(definitions: Definition[], operationName: unknown): Definition[] {
  return definitions.filter(
    ({ kind, name }) => kind !== 'fragment' && (!operationName || name === operationName),
  );
}

/** The fields that a selection has at its own level, inline fragments included, and the fragments that it spreads. */
function topLevelOf(selection: string[]): { fields: Field[]; spreads: string[] } {
  const fields: Field[] = [];
  const spreads: string[] = [];
  let isInlineFragment = false;
  for (let at = 0; at < selection.length; at++) {
    const token = selection[at] as string;
    const following = selection[at + 1] ?? '';
    if (token === '@') at++;
    else if (token === '...') {
      isInlineFragment = following === 'on' || !/^\w/.test(following);
      if (following === 'on') at += 2;
      else if (!isInlineFragment) spreads.push(selection[++at] as string);
    } else if (token === '{') {
      if (!isInlineFragment) at = Math.max(at, closing(selection, at));
      isInlineFragment = false;
    } else if (/^\w/.test(token)) {
      if (following === ':') at += 2;
      fields.push({ key: token, name: selection[at] ?? token });
    }
  }
  return { fields, spreads };
}

/** An operation's top-level fields, those of its fragments included. */
export function fieldsOf(operation: Definition, definitions: Definition[]): Field[] {
  const fragments = new Map(
    definitions.filter(({ kind }) => kind === 'fragment').map((one) => [one.name, one]),
  );
  const reached = new Set([operation]);
  const byKey = new Map<string, Field>();
  // The loop also visits what is added during it, and a cycle adds nothing twice.
  for (const { selection } of reached) {
    const { fields, spreads } = topLevelOf(selection);
    for (const field of fields) byKey.set(field.key, field);
    for (const name of spreads) reached.add(fragments.get(name) ?? operation);
  }
  return [...byKey.values()];
}

/** A setting whose value is worked out as the file runs, such as `process.env.BASE`. */
export const COMPUTED = Symbol('computed');

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//;
const STRING = /'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\[\s\S]|[^`\\])*`/;
const REGEXP = /(?<=[(,:=[]\s{0,80})\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//;
const TOKEN = new RegExp(`${COMMENT.source}|${STRING.source}|${REGEXP.source}|[\\w$]+|\\S`, 'g');

const isString = (token: string): boolean => /^(['"`]).*\1$/.test(token) && !/\\|\$\{/.test(token);
const unquoted = (token: string): string => (isString(token) ? token.slice(1, -1) : token);
const endsValue = (token = ''): boolean => /^(,|\}|as)$/.test(token);

function valueAt(tokens: string[], at: number): string | typeof COMPUTED {
  const token = tokens[at] ?? '';
  if (!endsValue(tokens[at + 1])) return COMPUTED;
  if (isString(token)) return unquoted(token);
  const declared = tokens.findIndex(
    (word, i) => word === 'const' && tokens[i + 1] === token && tokens[i + 2] === '=',
  );
  const [value = '', after = ''] = declared < 0 ? [] : tokens.slice(declared + 3, declared + 5);
  return isString(value) && /^[;\w]/.test(after) ? unquoted(value) : COMPUTED;
}

/**
 * Finds a setting in a JavaScript or TypeScript configuration file, by its keys from the outermost object, such as
 * `kit.paths.base`. The file is not run, since it may need a build's environment, or start one.
 */
export function readSetting(source: string, path: string): string | typeof COMPUTED | undefined {
  const tokens = (source.match(TOKEN) ?? []).filter((token) => !/^\/[/*]/.test(token));
  // For each open bracket, the key whose value is being read there.
  const open: { bracket: string; key?: string }[] = [];

  for (const [i, token] of tokens.entries()) {
    const inner = open.at(-1);
    if (/^[{[(]$/.test(token)) open.push({ bracket: token });
    else if (/^[}\])]$/.test(token)) open.pop();
    else if (inner?.bracket === '{' && /^[{,]$/.test(tokens[i - 1] ?? '')) {
      const isShorthand = endsValue(tokens[i + 1]);
      inner.key = isShorthand || tokens[i + 1] === ':' ? unquoted(token) : undefined;
      if (inner.key && open.flatMap(({ key }) => key ?? []).join('.') === path)
        return valueAt(tokens, isShorthand ? i : i + 2);
    }
  }
  return undefined;
}

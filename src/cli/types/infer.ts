import { isObject } from '../../core/config/check.js';
import { HoldfastError } from '../../core/errors.js';

const MAX_DEPTH = 100;

function keyOf(name: string): string {
  if (/^[A-Za-z_$][\w$]*$/.test(name)) return name;
  // JSON leaves these two raw, and older parsers end a line at them.
  return JSON.stringify(name).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}

function objectType(objects: Record<string, unknown>[], depth: number): string {
  const members = new Map<string, unknown[]>();
  for (const [name, value] of objects.flatMap(Object.entries)) {
    if (!members.has(name)) members.set(name, []);
    members.get(name)?.push(value);
  }
  if (!members.size) return 'Record<string, unknown>';
  const indent = '  '.repeat(depth);
  const lines = [...members].map(
    ([name, values]) =>
      `${indent}  ${keyOf(name)}${values.length < objects.length ? '?' : ''}: ${unionOf(values, depth + 1).join(' | ')};\n`,
  );
  return `{\n${lines.join('')}${indent}}`;
}

function listType(lists: unknown[][], depth: number, nesting: number): string {
  const items = unionOf(lists.flat(), depth, nesting + 1);
  return items.length > 1 ? `(${items.join(' | ')})[]` : `${items[0]}[]`;
}

function unionOf(values: unknown[], depth: number, nesting = 0): string[] {
  if (depth + nesting > MAX_DEPTH)
    throw new HoldfastError('unsupported', `A sample nests over ${MAX_DEPTH} deep.`, 'Give a flatter one.');
  // Nothing but null says only that the value can be missing, not what it is otherwise.
  if (values.every((value) => value === null)) return ['unknown'];
  const objects = values.filter(isObject);
  const lists = values.filter(Array.isArray);
  return [
    ...['string', 'number', 'boolean'].filter((type) => values.some((value) => typeof value === type)),
    ...(objects.length ? [objectType(objects, depth)] : []),
    ...(lists.length ? [listType(lists, depth, nesting)] : []),
    ...(values.includes(null) ? ['null'] : []),
  ];
}

/** One type that every sample fits. A member that some lack is optional. */
export function inferType(name: string, samples: unknown[]): string {
  return `export type ${name} = ${unionOf(samples, 0).join(' | ')};\n`;
}

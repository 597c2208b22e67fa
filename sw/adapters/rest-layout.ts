/** Where a collection's answers keep things. A path is a list of field names, and is empty for the body itself. */
export interface Layout {
  keys: string[];
  lists: Path[];
  records: Path[];
  /** Where a write's body may have its record. In a body, a name such as `result` is more likely a field. */
  sentRecords: Path[];
  totals: Path[];
  /** Where a single record goes if no stored answer shows that. */
  record: Path;
}

export interface LayoutOptions {
  /** The field that holds a record's id. Default: `id`, `_id` or another common name. */
  idField?: string;
  /** Where a list's answer has its records, such as `result.rows`. Default: the body, `data` or another common place. */
  listField?: string;
  /** Where it has the number of records on all pages. Default: `total`, `count` or another common place. */
  totalField?: string;
  /** Where an answer has its single record, such as `data`. Default: as in stored answers, or else the body. */
  recordField?: string;
}

export type Path = string[];

const LISTS = [
  'data',
  'items',
  'results',
  'result',
  'list',
  'entries',
  'objects',
  'records',
  'rows',
  'content',
  'docs',
  'value',
  'hydra:member',
  'member',
];
const RECORDS = ['result', 'item', 'record'];
const COUNTED = ['count', 'items', 'elements', 'docs', 'results', 'records', 'entries'];
const OTHER_TOTALS = [['page', 'totalElements'], ['hydra:totalItems'], ['@odata.count'], ['items']];
const TOTAL_PARENTS = [[], ['meta'], ['pagination'], ['meta', 'pagination'], ['data'], ['result']];

/** `blog-posts` gives `blog-posts`, `blogPosts` and `blog_posts`. */
function spellingsOf(name: string): string[] {
  const camel = name.replace(/[-_](\w)/g, (_, letter: string) => letter.toUpperCase());
  return [...new Set([name, camel, name.replaceAll('-', '_')])];
}

/** A plural does not show whether its `e` is the singular's too: `courses`, `addresses`. */
function singularsOf(name: string): string[] {
  return [...new Set([name.replace(/ies$/, 'y').replace(/s$/, ''), name.replace(/(?:es|s)$/, '')])];
}

const USUAL_TOTALS = /* @__PURE__ */ (() => {
  const names = ['total', ...COUNTED.flatMap((what) => spellingsOf(`total_${what}`)), 'count'];
  return [...names.flatMap((name) => TOTAL_PARENTS.map((parent) => [...parent, name])), ...OTHER_TOTALS];
})();

/** `name` is the collection's, which many servers use in their answers: `{ posts: [] }`, `{ post: {} }`, `postId`. */
export function layoutOf(
  name: string,
  { idField, listField, totalField, recordField }: LayoutOptions,
): Layout {
  const record = recordField?.split('.') ?? [];
  const singulars = singularsOf(name).flatMap(spellingsOf);
  const ownKeys = singulars.flatMap((singular) => [`${singular}Id`, `${singular}_id`]);
  const lists = [...LISTS, ...spellingsOf(name)].flatMap((field) => [
    [field],
    ['data', field],
    ['result', field],
  ]);
  const named = singulars.flatMap((singular) => [[singular], ['data', singular]]);
  const sentRecords = [...(recordField ? [record] : []), ['data'], ...named];
  return {
    keys: idField ? [idField] : ['id', '_id', 'ID', 'Id', 'uuid', 'pk', ...ownKeys],
    lists: [[], ...(listField ? [listField.split('.')] : []), ...lists, ['_embedded', name]],
    record,
    records: [...sentRecords, ...RECORDS.map((field) => [field])],
    sentRecords,
    totals: totalField ? [totalField.split('.')] : USUAL_TOTALS,
  };
}

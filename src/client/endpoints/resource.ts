import type { StandardSchemaV1 } from '@standard-schema/spec';
import { demand } from '../../core/config/check.js';
import type { Answer, Call, CallSettings, Queued } from '../call/call-types.js';
import { type AnyClient, untyped } from '../call/create-client.js';
import type { AnyOptions } from '../call/options.js';

type Id = string | number;
type Options = Omit<CallSettings<unknown>, 'schema'> & Pick<AnyOptions, 'params' | 'query' | 'headers'>;
type Write<Data> = Call<Answer<Data> | Queued<Answer<Data>>>;

export interface Resource<Item, Draft, List> {
  list(options?: Options): Call<Answer<List>>;
  get(id: Id, options?: Options): Call<Answer<Item>>;
  create(body: Draft, options?: Options): Write<Item | undefined>;
  /** PUT. */
  replace(id: Id, body: Draft, options?: Options): Write<Item | undefined>;
  /** PATCH. */
  update(id: Id, body: Partial<Draft>, options?: Options): Write<Item | undefined>;
  delete(id: Id, options?: Options): Write<unknown>;
}

export interface ResourceOptions<Item, Draft, List> {
  /** Checks each item that comes back. */
  schema?: StandardSchemaV1<unknown, Item>;
  /** Checks the bodies of `create` and `replace`. */
  bodySchema?: StandardSchemaV1<Draft, unknown>;
  /** For a list that is not a bare array of items. */
  listSchema?: StandardSchemaV1<unknown, List>;
}

function schemaFrom(validate: StandardSchemaV1.Props['validate']): StandardSchemaV1 {
  return { '~standard': { version: 1, vendor: 'holdfast', validate } };
}

function listOf(item: StandardSchemaV1): StandardSchemaV1 {
  return schemaFrom(async (list) => {
    if (!Array.isArray(list)) return { issues: [{ message: 'Expected a list' }] };
    const results = await Promise.all(list.map((value) => item['~standard'].validate(value)));
    const issues = results.flatMap(({ issues = [] }, index) =>
      issues.map((issue) => ({ ...issue, path: [index, ...(issue.path ?? [])] })),
    );
    return issues.length ? { issues } : { value: results.map((result) => !result.issues && result.value) };
  });
}

/**
 * The six usual calls on a collection. `path` is an item's, and ends in its id.
 *
 * @example
 * const notes = resource(api, '/notes/{id}', { schema: Note });
 * await notes.update(7, { text: 'Rain later' });
 */
export function resource<Item = unknown, Draft = Partial<Item>, List = Item[]>(
  client: AnyClient,
  path: string,
  {
    schema,
    bodySchema,
    listSchema = schema && (listOf(schema) as never),
  }: ResourceOptions<Item, Draft, List> = {},
): Resource<Item, Draft, List> {
  const [, parent, name = '', slash] = /^(.*)\/{([^{}]+)}(\/?)$/.exec(path) ?? [];
  demand(path, 'The path', !!name, "an item's path, such as /notes/{id}");
  const all = `${parent}${slash}`;
  const api = untyped(client);
  // Many servers answer a write with no body.
  const written =
    schema && schemaFrom((value) => (value === undefined ? { value } : schema['~standard'].validate(value)));
  const one = (id: Id, options?: Options): AnyOptions => ({
    ...options,
    params: { ...options?.params, [name]: id },
  });

  return {
    list: (options) => api.get(all, { ...options, schema: listSchema }),
    get: (id, options) => api.get(path, { ...one(id, options), schema }),
    create: (body, options) => api.post(all, { ...options, body, bodySchema, schema: written }),
    replace: (id, body, options) => api.put(path, { ...one(id, options), body, bodySchema, schema: written }),
    update: (id, body, options) => api.patch(path, { ...one(id, options), body, schema: written }),
    delete: (id, options) => api.delete(path, one(id, options)),
  } as Resource<Item, Draft, List>;
}

import type { HeaderChanges, Query } from './options.js';

/*
 * What a call may be given and what it returns, for one method of one path. `Paths` is the `paths` that
 * openapi-typescript writes, or `unknown` for a client that has none.
 */

export type Method = 'get' | 'head' | 'post' | 'put' | 'patch' | 'delete';

/** The paths that have this method. */
export type PathOf<Paths, M extends Method> = unknown extends Paths
  ? string
  : { [P in keyof Paths]-?: [Pluck<Paths[P], M>] extends [never] ? never : P }[keyof Paths] & string;

type Pluck<T, Key> = T extends unknown ? (Key extends keyof T ? NonNullable<T[Key]> : never) : never;
type Operation<Paths, P, M> = Pluck<Pluck<Paths, P>, M>;

type NamesIn<P> = P extends `${infer Path}?${string}`
  ? NamesIn<Path>
  : P extends `${string}{${infer Name}}${infer Rest}`
    ? Name | NamesIn<Rest>
    : never;

/** An option that is forbidden if there is nothing to give, and required if any of it is. */
type Field<Name extends string, T> = [T] extends [never]
  ? { [K in Name]?: undefined }
  : Record<never, never> extends T
    ? { [K in Name]?: T }
    : { [K in Name]: T };

type Parameters<Op, Place> = Pluck<Pluck<Op, 'parameters'>, Place>;

type BodyFor<Content> = {
  [Type in keyof Content]: Type extends `${string}json${string}`
    ? Content[Type]
    : Type extends `multipart/${string}`
      ? FormData
      : Type extends 'application/x-www-form-urlencoded'
        ? URLSearchParams
        : BodyInit;
}[keyof Content];

type BodyOf<Op> = [Pluck<Op, 'requestBody'>] extends [never]
  ? never
  : BodyFor<Pluck<Pluck<Op, 'requestBody'>, 'content'>>;

/** The path's `params`, and the `query` and `headers` that go with it. */
export type Inputs<Paths, P, M> = unknown extends Paths
  ? { query?: Query; headers?: HeaderChanges } & (string extends P
      ? { params?: Record<string, string | number | bigint> }
      : Field<'params', [NamesIn<P>] extends [never] ? never : Record<NamesIn<P>, string | number | bigint>>)
  : Field<'params', Parameters<Operation<Paths, P, M>, 'path'>> &
      Field<'query', Parameters<Operation<Paths, P, M>, 'query'>> & {
        // None is required, as the client or its middleware may be the one to set it.
        headers?: [Parameters<Operation<Paths, P, M>, 'header'>] extends [never]
          ? HeaderChanges
          : Partial<Parameters<Operation<Paths, P, M>, 'header'>> & HeaderChanges;
      };

/** The `body` option. `Input` is what the call's `bodySchema` takes, if it has one. */
export type BodyInput<Paths, P, M, Input> = M extends 'get' | 'head'
  ? { body?: undefined }
  : unknown extends Input
    ? unknown extends Paths
      ? { body?: unknown }
      : Operation<Paths, P, M> extends { requestBody: object }
        ? { body: BodyOf<Operation<Paths, P, M>> }
        : { body?: BodyOf<Operation<Paths, P, M>> }
    : { body: Input };

type Decoded<Content> = {
  [Type in keyof Content]: Type extends `${string}json${string}` | '*/*'
    ? Content[Type]
    : Type extends `text/${string}` | `${string}xml`
      ? string
      : Blob;
}[keyof Content];

/** The client asks for JSON, so that is what it gets where there is a choice. */
type PreferJson<Content> = [Extract<keyof Content, `${string}json${string}`>] extends [never]
  ? Content
  : Pick<Content, Extract<keyof Content, `${string}json${string}`>>;

/** The body for each status that the document lists. */
export type BodiesOf<
  Paths,
  P,
  M,
  Responses = Pluck<Operation<Paths, P, M>, 'responses'>,
> = unknown extends Paths
  ? Record<never, never>
  : {
      [Status in keyof Responses]: Responses[Status] extends { content: infer Content }
        ? Decoded<PreferJson<Content>>
        : undefined;
    };

type Successes<Bodies> = {
  [Status in keyof Bodies]: `${Status & (string | number)}` extends `2${string}` ? Status : never;
}[keyof Bodies];

/** The body of a success. */
export type DataOf<Paths, P, M, Bodies = BodiesOf<Paths, P, M>> = M extends 'head'
  ? undefined
  : [Successes<Bodies>] extends [never]
    ? BodyAt<Bodies, 200>
    : Bodies[Successes<Bodies> & keyof Bodies];

type RangeOf<Status extends number> = `${Status}` extends `${infer First}${string}` ? `${First}XX` : never;

/** The body for one status: its own, else that of its range, such as `4XX`, else the default. */
export type BodyAt<Bodies, Status extends number> = Status extends keyof Bodies
  ? Bodies[Status]
  : RangeOf<Status> extends keyof Bodies
    ? Bodies[RangeOf<Status>]
    : 'default' extends keyof Bodies
      ? Bodies['default']
      : unknown;

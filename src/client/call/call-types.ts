import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { ClientError, ClientErrorCode } from './client-error.js';
import type { BodiesOf, BodyAt, BodyInput, DataOf, Inputs, Method, PathOf } from './operation.js';
import type { ErrorSchemas, Formats, Settings } from './options.js';

/** What the server, or the cache in its place, answered. */
export interface Answer<Data = unknown, Status extends number = number> {
  queued: false;
  data: Data;
  /** Its body has been read, unless the call asked for a stream. */
  response: Response;
  status: Status;
  /** A stored copy answered, without the server's word on it. */
  cached: boolean;
  /** That copy is past its freshness. */
  stale: boolean;
}

/** A write that is safe in the outbox, and that the server has yet to confirm. */
export interface Queued<Result = Answer> {
  queued: true;
  data: undefined;
  response: Response;
  status: 202;
  /** The write's id in `hf.outbox`. */
  receipt: string;
  /** Settles as the call would have, once the server answers. To stop waiting does not withdraw the write. */
  answer(limits?: { signal?: AbortSignal; timeoutMs?: number }): Promise<Result>;
}

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;
type Numbers<Text> = Text extends `${infer N extends number}` ? N : never;
// Spelt out, because TypeScript cannot narrow `number` by what it is not.
type SuccessStatus = Numbers<`2${0 | 1 | 2}${Digit}`>;
type RangeStatus<First extends number> = Exclude<Numbers<`${First}${Digit}${Digit}`>, 429>;

type HttpError<Status, Body> = ClientError & { code: 'http'; status: Status; body: Body };
type Listed<
  Bodies,
  Status = Exclude<keyof Bodies & number, SuccessStatus | 429>,
> = Status extends keyof Bodies ? HttpError<Status, Bodies[Status]> : never;
type Unlisted<Bodies, First extends number> = First extends unknown
  ? HttpError<Exclude<RangeStatus<First>, keyof Bodies>, BodyAt<Bodies, Numbers<`${First}99`>>>
  : never;

/** A call's errors. After `code === 'http'`, each `status` has its own `body`. */
export type CallError<Bodies> =
  Listed<Bodies> | Unlisted<Bodies, 3 | 4 | 5> | (ClientError & { code: Exclude<ClientErrorCode, 'http'> });

/** A promise whose type also knows what it rejects with, for `safe`. */
export interface Call<Result, Failure = ClientError> extends Promise<Result> {
  /** For the compiler only. */
  readonly '~failure'?: Failure;
}

export interface CallSettings<Data> extends Settings {
  signal?: AbortSignal;
  /** Checks a success's body. Its output is the result's `data`. */
  schema?: StandardSchemaV1<unknown, Data>;
  /** A key to send the write under, or whether to make one. `'quoted'` makes one in quotes. */
  idempotencyKey?: boolean | string;
}

/** The options argument, which may be left out unless something in it is required. */
export type OptionsArgument<Required, Options> =
  Record<never, never> extends Required ? [options?: Options] : [options: Options];

type WithSchemas<Bodies, Errors extends ErrorSchemas> = Omit<Bodies, keyof Errors> & {
  [Status in keyof Errors]: Errors[Status] extends StandardSchemaV1<unknown, infer Body> ? Body : never;
};

type Others<Bodies, Status extends number> = Status extends unknown
  ? Answer<BodyAt<Bodies, Status>, Status>
  : never;

type Answers<Data, Bodies, Expected extends number> = [Exclude<Expected, SuccessStatus>] extends [never]
  ? Answer<Data>
  : Answer<Data, SuccessStatus> | Others<Bodies, Exclude<Expected, SuccessStatus>>;

type MaybeQueued<M, Result> = M extends 'get' | 'head' ? Result : Result | Queued<Result>;

/** A schema has the last word, then `as`, then the document. */
export type Payload<Data, As, Documented> = unknown extends Data
  ? [As] extends ['json']
    ? Documented
    : Formats[As & keyof Formats]
  : Data;

/** One method of a client. Every type argument is inferred; `Data` may be given instead of a schema. */
export type Caller<Paths, M extends Method> = <
  Data = unknown,
  P extends PathOf<Paths, M> = PathOf<Paths, M>,
  Errors extends ErrorSchemas = Record<never, never>,
  const Expected extends number = never,
  As extends keyof Formats = 'json',
  Input = unknown,
>(
  path: P,
  ...options: OptionsArgument<
    Inputs<Paths, P, M> & BodyInput<Paths, P, M, unknown>,
    NoInfer<Inputs<Paths, P, M>> &
      NoInfer<BodyInput<Paths, P, M, Input>> &
      CallSettings<Data> & {
        /** Checks the body before it is sent. Its output is what is sent. */
        bodySchema?: StandardSchemaV1<Input, unknown>;
        /** A schema for the body of each of these statuses. */
        errors?: Errors;
        /** The statuses that are results and not errors. Default: any 2xx. */
        expect?: readonly Expected[];
        /** How to read the body. Default: as its Content-Type says. */
        as?: As;
      }
  >
) => NoInfer<
  Call<
    MaybeQueued<
      M,
      Answers<Payload<Data, As, DataOf<Paths, P, M>>, WithSchemas<BodiesOf<Paths, P, M>, Errors>, Expected>
    >,
    CallError<WithSchemas<BodiesOf<Paths, P, M>, Errors>>
  >
>;

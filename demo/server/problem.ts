import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler } from 'express';
import * as v from 'valibot';

/** Thrown by a handler to answer with an RFC 9457 problem. */
export class Problem extends Error {
  constructor(
    readonly status: number,
    detail: string,
    readonly extra: { members?: object; headers?: Record<string, string> } = {},
  ) {
    super(detail);
  }
}

/** The input as the schema describes it, or a 422 that names the first field at fault. */
export function valid<Schema extends v.GenericSchema>(schema: Schema, input: unknown): v.InferOutput<Schema> {
  if (input === undefined) throw new Problem(415, 'Send a body of type application/json.');
  const { success, output, issues } = v.safeParse(schema, input, { abortEarly: true });
  if (success) return output;
  const [issue] = issues;
  throw new Problem(422, `${v.getDotPath(issue) ?? 'The body'}: ${issue.message}`.slice(0, 300));
}

function toProblem(error: Error & { status?: number }): Problem {
  if (error instanceof Problem) return error;
  // Express marks its own refusals, such as broken JSON or too large a body.
  if (error.status && error.status < 500) return new Problem(error.status, error.message);
  console.error(error);
  return new Problem(500, 'The server failed. Its console has the cause.');
}

export const sendProblem: ErrorRequestHandler = (error, _request, response, _next) => {
  const { status, message, extra } = toProblem(error);
  response
    .status(status)
    .set(extra.headers ?? {})
    .type('application/problem+json')
    .json({ status, title: STATUS_CODES[status], detail: message, ...extra.members });
};

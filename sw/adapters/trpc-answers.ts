import type { Verdict } from '../../src/core/adapter.js';
import { isObject } from '../../src/core/config/check.js';
import { isShallowJson, parseJson } from '../../src/core/json-text.js';
import { isTransient } from '../../src/core/transient-status.js';
import type { TrpcRequest } from './trpc-request.js';
import { type Answer, answersInStream, streamOf } from './trpc-stream.js';

/** JSON-RPC's number for an internal error. tRPC also gives it to every other status from 500 up. */
export const INTERNAL_ERROR = -32603;
/** The statuses that call for more than a refusal, by their error's number. */
const STATUS_OF_CODE: Record<number, number> = {
  [-32001]: 401,
  [-32008]: 408,
  [-32029]: 429,
  [INTERNAL_ERROR]: 500,
};

function errorIn({ error }: Answer): Record<string, unknown> | undefined {
  const shape = isObject(error) && isObject(error.json) ? error.json : error;
  return isObject(shape) ? shape : undefined;
}

function isAnswer(value: unknown): value is Answer {
  return isObject(value) && (isObject(value.result) || typeof errorIn(value)?.code === 'number');
}

/** The answer of each call, or `undefined` if the text is not tRPC's. A stream that was cut short lacks some. */
export function answersIn({ calls, link }: TrpcRequest, text = ''): (Answer | undefined)[] | undefined {
  const json = parseJson(text);
  // What fails before any procedure runs is one error for all of them.
  if (isAnswer(json)) return link === 'single' || json.error ? calls.map(() => json) : undefined;
  if (link === 'stream' && !Array.isArray(json)) return answersInStream(text, calls.length);
  const isBatch =
    link !== 'single' && Array.isArray(json) && json.length === calls.length && isShallowJson(text);
  return isBatch && json.every(isAnswer) ? json : undefined;
}

/** The text in which the request's link expects these answers. */
export function textOfAnswers({ link, isWrapped }: TrpcRequest, answers: Answer[]): string {
  if (link !== 'stream') return JSON.stringify(link === 'single' ? answers[0] : answers);
  // An app without superjson may still have inputs that look like its work, so the data must look like it too.
  const hasWrapping = ({ result, error }: Answer): boolean => {
    const value = error ?? result?.data;
    return isObject(value) && 'json' in value;
  };
  return streamOf(answers, isWrapped && answers.every(hasWrapping));
}

/** A procedure that throws an error of its own, which makes a 500, may have done part of its work by then. */
export function judgeCall(answer: Answer | undefined): Verdict {
  if (!answer) return 'in-doubt';
  if (!answer.error) return 'applied';
  const { code, data } = errorIn(answer) ?? {};
  const status =
    isObject(data) && typeof data.httpStatus === 'number'
      ? data.httpStatus
      : (STATUS_OF_CODE[Number(code)] ?? 400);
  if (status === 401) return 'signed-out';
  if (isTransient(status)) return 'later';
  return status >= 500 ? 'in-doubt' : 'refused';
}

/** What went wrong, as a value that programs can switch on. docs/reference/errors.md explains each. */
export type ErrorCode =
  | 'config'
  | 'argument'
  | 'not-found'
  | 'conflict'
  | 'unsupported'
  | 'insecure'
  | 'worker-url'
  | 'worker-failed'
  | 'scope'
  | 'scope-taken'
  | 'protocol'
  | 'deadline'
  | 'cancelled'
  | 'rate-limited'
  | 'storage'
  | 'shell'
  | 'user-changed'
  | 'pending-writes'
  | 'internal';

/**
 * Every error that Holdfast raises itself. The message holds the problem and then the remedy.
 *
 * @example
 * try {
 *   await register({ worker: '/sw.js' });
 * } catch (error) {
 *   if (error instanceof HoldfastError && error.code === 'unsupported') hideOfflineBadge();
 * }
 */
export class HoldfastError extends Error {
  override readonly name = 'HoldfastError';

  constructor(
    readonly code: ErrorCode,
    readonly problem: string,
    readonly remedy: string,
    cause?: unknown,
  ) {
    super(`${problem} ${remedy}`, cause === undefined ? undefined : { cause });
  }
}

/** An error as plain data, because structured cloning drops `code`, and `cause` may not clone at all. */
export interface ErrorReport {
  code: ErrorCode;
  problem: string;
  remedy: string;
  cause?: string;
}

export function toReport(error: unknown): ErrorReport {
  if (!(error instanceof HoldfastError)) {
    return {
      code: 'internal',
      problem: `${String(error)}.`,
      remedy: "The worker's console has the details.",
    };
  }
  const { code, problem, remedy, cause } = error;
  return { code, problem, remedy, ...(cause !== undefined && { cause: String(cause) }) };
}

export function fromReport({ code, problem, remedy, cause }: ErrorReport): HoldfastError {
  return new HoldfastError(code, problem, remedy, cause);
}

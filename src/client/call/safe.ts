import type { Call } from './call-types.js';
import { ClientError } from './client-error.js';

export type Safe<Result, Failure> =
  (Result & { error: undefined }) | { error: Failure; data: undefined; queued: false };

/**
 * Gives a call's error as a value, typed by status. Any other error is a bug, and is still thrown.
 *
 * @example
 * const { data, error } = await safe(api.get('/me', { errors: { 403: Denial } }));
 * if (error?.code === 'http' && error.status === 403) console.log(error.body.reason);
 */
export async function safe<Result extends object, Failure = ClientError>(
  call: Call<Result, Failure>,
): Promise<Safe<Result, Failure>> {
  try {
    return { ...(await call), error: undefined };
  } catch (error) {
    if (error instanceof ClientError) return { error: error as Failure, data: undefined, queued: false };
    throw error;
  }
}

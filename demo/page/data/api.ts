export interface Answer<T> {
  data: T;
  cached: boolean;
  /** Why a stored copy stood in for the network. */
  reason: string | undefined;
  /** When the server last vouched for the data, in epoch milliseconds. */
  asOf: number;
}

export class ApiError extends Error {
  constructor(
    message: string,
    readonly status?: number,
    readonly problem?: unknown,
  ) {
    super(message);
  }
}

/** With a worker, Holdfast adds the user's credentials. Without one, the page does. */
export const ownHeaders: Record<string, string> = {};

async function send(
  path: string,
  init: RequestInit & { headers?: Record<string, string> },
): Promise<Response> {
  const response = await fetch(path, { ...init, headers: { ...ownHeaders, ...init.headers } }).catch(() => {
    throw new ApiError('The server is out of reach.');
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  throw new ApiError(problem.detail ?? `The server answered ${response.status}.`, response.status, problem);
}

export async function read<T>(
  path: string,
  init: Pick<RequestInit, 'cache' | 'signal'> = {},
): Promise<Answer<T>> {
  const response = await send(path, init);
  const status = response.headers.get('Cache-Status') ?? '';
  const cached = status.includes('holdfast; hit');
  return {
    data: await response.json(),
    cached,
    reason: /detail=([\w-]+)/.exec(status)?.[1],
    asOf: Date.now() - (cached ? Number(response.headers.get('Age')) * 1000 : 0),
  };
}

export function write(
  method: string,
  path: string,
  body?: object,
  headers?: Record<string, string>,
): Promise<Response> {
  return send(path, {
    method,
    headers: { ...(body && { 'Content-Type': 'application/json' }), ...headers },
    body: JSON.stringify(body),
  });
}

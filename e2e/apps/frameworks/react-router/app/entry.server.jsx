import { PassThrough } from 'node:stream';
import { createReadableStreamFromReadable } from '@react-router/node';
import { renderToPipeableStream } from 'react-dom/server';
import { ServerRouter } from 'react-router';

export const streamTimeout = 60_000;

/** The default entry takes a headless browser for a crawler, and does not stream to it. */
export default function handleRequest(request, status, headers, context) {
  return new Promise((resolve, reject) => {
    const { pipe } = renderToPipeableStream(<ServerRouter context={context} url={request.url} />, {
      onShellReady() {
        headers.set('Content-Type', 'text/html');
        resolve(new Response(createReadableStreamFromReadable(pipe(new PassThrough())), { status, headers }));
      },
      onShellError: reject,
    });
  });
}

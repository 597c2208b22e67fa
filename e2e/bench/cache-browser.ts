import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { chromium } from '@playwright/test';
import { launchOptions } from '../harness/index.js';

export type Browser = ReturnType<typeof launchBrowser>;
export type Session = Awaited<ReturnType<Browser['attach']>>;

/**
 * Chromium on a profile on disk, driven over a bare DevTools pipe. Playwright would have every request reported to
 * it, which takes longer than a cache hit, and its contexts are private windows, whose storage is all in memory.
 */
export function launchBrowser(moreFlags: string[] = []) {
  const profile = mkdtempSync(join(tmpdir(), 'holdfast-bench-'));
  const flags = [
    '--headless',
    '--no-sandbox',
    '--no-first-run',
    '--remote-debugging-pipe',
    '--disable-extensions',
  ];
  const unthrottled = ['--disable-renderer-backgrounding', '--disable-background-timer-throttling'];
  const child = spawn(
    launchOptions.executablePath ?? chromium.executablePath(),
    [...launchOptions.args, ...flags, ...unthrottled, ...moreFlags, `--user-data-dir=${profile}`],
    { stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'] },
  );
  const replies = new Map<number, (reply: { result; error }) => void>();
  let unparsed = '';
  (child.stdio[4] as Readable).setEncoding('utf8').on('data', (chunk) => {
    const messages = (unparsed + chunk).split('\0');
    unparsed = messages.pop();
    for (const reply of messages.map((message) => JSON.parse(message))) replies.get(reply.id)?.(reply);
  });

  async function send(method: string, params = {}, sessionId?: string) {
    const id = replies.size + 1;
    (child.stdio[3] as Writable).write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    const { result, error } = await new Promise<{ result; error }>((resolve) => replies.set(id, resolve));
    const failure = error ?? result.exceptionDetails;
    if (failure) throw new Error(`${method}: ${JSON.stringify(failure)}`);
    return result;
  }

  return {
    send,
    async attach(targetId: string) {
      const { sessionId } = await send('Target.attachToTarget', { targetId, flatten: true });
      return {
        send: (method: string, params = {}) => send(method, params, sessionId),
        async evaluate<Args extends unknown[], T>(
          work: (...args: Args) => Promise<T>,
          ...args: Args
        ): Promise<T> {
          const expression = `(${work})(...${JSON.stringify(args)})`;
          return (
            await send('Runtime.evaluate', { expression, awaitPromise: true, returnByValue: true }, sessionId)
          ).result.value;
        },
        detach: () => send('Target.detachFromTarget', { sessionId }),
      };
    },
    async close() {
      send('Browser.close');
      await once(child, 'exit');
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

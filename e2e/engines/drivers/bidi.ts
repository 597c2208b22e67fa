import { once } from 'node:events';
import { WebSocket } from 'ws';
import { evaluator, type Tab } from './engine.js';

/** A session of the W3C WebDriver BiDi protocol. It ends with the browser. */
export async function startBidiSession(url: string) {
  const socket = new WebSocket(`${url}/session`);
  await once(socket, 'open');
  let serial = 0;
  socket.on('message', (data) => {
    const reply = JSON.parse(String(data));
    socket.emit(`reply ${reply.id}`, reply);
  });

  async function command(method: string, params: object) {
    const id = ++serial;
    socket.send(JSON.stringify({ id, method, params }));
    const [{ result, error, message }] = await once(socket, `reply ${id}`);
    if (error) throw new Error(`WebDriver BiDi, ${method}: ${error}. ${message}`);
    return result;
  }

  const { capabilities } = await command('session.new', { capabilities: {} });
  return {
    version: capabilities.browserVersion,
    async newTab(): Promise<Tab> {
      const { context } = await command('browsingContext.create', { type: 'tab' });
      return {
        evaluate: evaluator(async (expression) => {
          const params = { expression, target: { context }, awaitPromise: true };
          const { result, exceptionDetails } = await command('script.evaluate', params);
          if (exceptionDetails) throw new Error(exceptionDetails.text);
          return result.value;
        }),
        goto: (url) => command('browsingContext.navigate', { context, url, wait: 'complete' }),
        close: () => command('browsingContext.close', { context }),
      };
    },
  };
}

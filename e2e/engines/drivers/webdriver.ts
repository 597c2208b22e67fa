import { evaluator, type Tab } from './engine.js';

/** One command of the W3C WebDriver protocol. */
async function command(method: string, url: string, body?: object) {
  const response = await fetch(url, { method, body: body && JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`WebDriver, ${method} ${url}: ${value.error}. ${value.message}`);
  return value;
}

export async function startSession(driverUrl: string, alwaysMatch: object) {
  const { sessionId, capabilities } = await command('POST', `${driverUrl}/session`, {
    capabilities: { alwaysMatch },
  });
  const session = `${driverUrl}/session/${sessionId}`;
  // It stays open, since a session ends with its last window.
  const firstWindow = await command('GET', `${session}/window`);
  let last: Promise<unknown> = Promise.resolve();

  /** A session has one current window, so commands take turns. */
  function inWindow(handle: string, method: string, path: string, body?: object) {
    const result = last.then(async () => {
      await command('POST', `${session}/window`, { handle });
      return command(method, session + path, body);
    });
    last = result.catch(() => {});
    return result;
  }

  return {
    version: capabilities.browserVersion,
    async newTab(): Promise<Tab> {
      const { handle } = await inWindow(firstWindow, 'POST', '/window/new', { type: 'window' });
      return {
        evaluate: evaluator((promise) =>
          inWindow(handle, 'POST', '/execute/async', { script: `${promise}.then(arguments[0])`, args: [] }),
        ),
        goto: (url) => inWindow(handle, 'POST', '/url', { url }),
        close: () => inWindow(handle, 'DELETE', '/window'),
      };
    },
    close: () => command('DELETE', session),
  };
}

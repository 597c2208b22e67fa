// biome-ignore-all lint/performance/useDomNodeTextContent: Only rendered text shows what is in sight.
import { expect } from '@playwright/test';
import type { Tab } from '../engines/drivers/engine.js';

export type Person = ReturnType<typeof personAt>;

const OFTEN = { timeout: 30_000, intervals: [50, 100] };

/** Notes the errors that nothing in a page caught. They are kept in the tab's storage, so they outlive a reload. */
export const ERROR_RECORDER = `<script>
for (const type of ['error', 'unhandledrejection'])
  addEventListener(type, ({ message, reason }) => {
    sessionStorage.errors = JSON.stringify([...JSON.parse(sessionStorage.errors ?? '[]'), message ?? String(reason)]);
  });
</script>`;

/** Someone who uses a site in one tab, in any engine. They know nothing of the control API. */
export function personAt(tab: Tab, siteUrl: string) {
  /** Runs `action` in the page, and waits until another page has loaded. */
  async function leave<Argument>(action: (argument: Argument) => unknown, argument?: Argument) {
    const mark = Math.random();
    await tab.evaluate(`void (window.leftAt = ${mark}, (${action})(${JSON.stringify(argument)}))`);
    // When Firefox moves a tab to another process, it shows a blank document between the two pages.
    const hasArrived = `window.leftAt !== ${mark} && document.URL !== 'about:blank' && document.readyState === 'complete'`;
    await expect(async () => expect(await tab.evaluate(hasArrived)).toBe(true)).toPass(OFTEN);
  }

  /** A page may reload by itself while it is being read. */
  async function read(code: () => string) {
    let text = '';
    await expect(async () => {
      text = await tab.evaluate(code);
    }).toPass(OFTEN);
    return text;
  }

  /** Tries `action` in the page until it does not throw. */
  const once = <Argument>(action: (argument: Argument) => void, argument: Argument) =>
    expect(() => tab.evaluate(action, argument)).toPass(OFTEN);

  const person = {
    tab,
    open: (path: string) => tab.goto(siteUrl + path),
    /** Waits until the page in view would open offline. */
    untilKept: () =>
      expect.poll(() => tab.evaluate(async () => !!(await caches.match(location.href))), OFTEN).toBe(true),
    /** Opens each page, and stays until it is kept. */
    async visit(...paths: string[]) {
      for (const path of paths) {
        await person.open(path);
        await person.untilKept();
      }
    },
    /** Fills in fields by name, and presses the button that `button` selects. */
    submit: (fields: Record<string, string>, button: string) =>
      leave(
        ([fields, button]) => {
          const control = document.querySelector(button);
          for (const [name, value] of Object.entries(fields)) control.form.elements[name].value = value;
          setTimeout(() => control.click());
        },
        [fields, button] as const,
      ),
    /** Types into the field that `selector` selects, once it is there, in a way that React notices too. */
    type: (selector: string, text: string) =>
      once(
        ([selector, text]) => {
          const field = document.querySelector(selector);
          Object.getOwnPropertyDescriptor(Object.getPrototypeOf(field), 'value').set.call(field, text);
          field.dispatchEvent(new Event('input', { bubbles: true }));
        },
        [selector, text],
      ),
    /** Presses what `selector` selects, once it is there, and does not expect another page. */
    press: (selector: string) => once((selector) => document.querySelector(selector).click(), selector),
    follow: (text: string) =>
      leave((text) => {
        const link = [...document.links].find(({ textContent }) => textContent.trim() === text);
        if (!link) throw new Error(`No link says "${text}" in: ${document.body.innerText}`);
        setTimeout(() => link.click());
      }, text),
    reload: () => leave(() => setTimeout(() => location.reload())),
    go: (steps: number) => leave((steps) => setTimeout(() => history.go(steps)), steps),
    /** The text that the page shows. */
    screen: () => read(() => document.body.innerText),
    /** The text that `<holdfast-status>` shows. */
    status: () =>
      read(() => {
        const parts = document.querySelector('holdfast-status')?.shadowRoot.children ?? [];
        return [...parts].map((part) => part.innerText).join('\n');
      }),
    /** The uncaught errors of the tab's pages, where they have `ERROR_RECORDER`. */
    errors: (): Promise<string[]> => tab.evaluate(() => JSON.parse(sessionStorage.errors ?? '[]')),
    /** Every write that is still on the device. This is the test's look behind the screen. */
    leftOver: () =>
      tab.evaluate(async () =>
        (await (await Holdfast.ready).outbox.list()).map(({ state, reason }) => `${state} ${reason}`),
      ),
  };
  return person;
}

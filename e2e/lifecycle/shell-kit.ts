import { dropInPage, expect } from '../harness/index.js';
import { LISTENING } from './private-site.js';

export const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>';

/** A font with one triangle in it. */
export const FONT = Buffer.from(
  'd09GMgABAAAAAAD8AAoAAAAAAmAAAAC1AAEAAAAAAAAAAAAAAAAAAAAAAAAAAAAABmAANAowPAE2AiQDBgsGAAQgBTwHJhuxAQAuCuw2mgxBnqSGmxKMoDMRn79w83a3TSuamsafUVgc8ac+wWLEaYl0EH+epIfkyf/6xMT56qyzRp0cn+iSxB5QmGjEAVkSQfNAIfAYHp49SpSNulZ2MWCAdyscDn0bKDReWvAyNowRHP88IwFQYFC44gYYEOlOP0gnEsjJx+ePnn3r/oPf/f2BnDnRCoTeoBa+QwAAqQWC0gIKAADjTUAEASWiZe6i1EbpWbtlL4R/4gsA',
  'base64',
);

/** A page with `data-shell`, whose `heard` lists what the shell says of it. */
export const shellPage = (body: string, attributes = {}, src?: string) =>
  dropInPage({ shell: '', ...attributes }, src) + LISTENING + body;

export const untilKept = (tab, path = '/') =>
  expect.poll(() => tab.evaluate('window.heard')).toContain(`kept ${path}`);

export const heading = (tab) =>
  tab.evaluate("document.querySelector('h1')?.textContent").catch(() => undefined);

/** How often the server was asked for exactly this URL. */
export const timesAsked = (site, url: string) =>
  site.arrivals(url).filter((arrival) => arrival.url === url).length;

/** An endpoint whose answer the browser's own cache never gives offline. */
export function endpoint(site, path: string, type: string, body, headers = {}) {
  site.app.get(path, (_request, response) =>
    response
      .type(type)
      .set({ 'Cache-Control': 'no-cache', ...headers })
      .send(typeof body === 'function' ? body() : body),
  );
}

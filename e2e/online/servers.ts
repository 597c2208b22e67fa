import { readFileSync } from 'node:fs';
import { bundle, root, type Site, startSite } from '../harness/index.js';
import { createApp } from './app.js';
import { toReceived } from './received.js';
import type { Session } from './steps.js';

export const FIRST_PAGE = '/pages/etag?first-visit';

/** Lets a session move the worker's clock. It runs ahead of the drop-in, in the same file. */
const MOVABLE_CLOCK = `if (!self.document) {
  const { now } = Date;
  let offsetMs = 0;
  Date.now = () => now() + offsetMs;
  addEventListener('message', ({ data, ports }) => {
    if (data?.moveClockByMs) ports[0].postMessage((offsetMs += data.moveClockByMs));
  });
};`;

/** Gives the browser its Basic credentials without a dialog, and opens the first page. */
const ENTRANCE = `<link rel="icon" href="data:,"><script>
  document.cookie = 'language=en; path=/';
  const login = new XMLHttpRequest();
  login.open('GET', '/notes/none/1', true, 'ada', 'secret');
  login.onload = () => location.replace('${FIRST_PAGE}');
  login.send();
</script>`;

const usedOrigins = new Set<string>();

/** A port may be given out again, and the browser would still have the worker and the cache of its last use. */
async function newOrigin(): Promise<Site> {
  const site = await startSite();
  if (usedOrigins.has(site.url)) return newOrigin().finally(site.close);
  usedOrigins.add(site.url);
  return site;
}

function tagFor(other: Site) {
  const api = `/api/ ${other.url}/api/`;
  const config = JSON.stringify({ outbox: { maxBodyBytes: 100_000 } });
  return `<script src="/holdfast.js" data-shell data-cache="${api}" data-outbox="${api}" data-config='${config}'></script>`;
}

function allowCors(request, response, next) {
  response.set({
    'Access-Control-Allow-Origin': request.get('Origin') ?? '*',
    'Access-Control-Allow-Credentials': 'true',
    'Access-Control-Allow-Methods': 'PUT, PATCH, DELETE, OPTIONS',
    'Access-Control-Allow-Headers':
      'Authorization, Content-Type, Idempotency-Key, If-None-Match, X-Requested-With',
    'Access-Control-Max-Age': '0',
  });
  if (request.get('Access-Control-Request-Method')) response.sendStatus(204);
  else next();
}

function guard({ basicAuth, isolated }: Session) {
  return (request, response, next) => {
    if (isolated)
      response.set({
        'Cross-Origin-Opener-Policy': 'same-origin',
        'Cross-Origin-Embedder-Policy': 'require-corp',
      });
    // With Basic credentials, any 401 opens the browser's dialog.
    if (basicAuth) request.url = request.url.replace('/status/401', '/status/403');
    if (!basicAuth || request.get('Authorization') || request.path.startsWith('/control/')) return next();
    response.set('WWW-Authenticate', 'Basic realm="site"').sendStatus(401);
  };
}

/** The app on two new origins. Their clock begins at `startsAt`, and stands still between jumps. */
export async function startServers(session: Session, startsAt: number, withLayer: boolean) {
  const [site, other] = [await newOrigin(), await newOrigin()];
  const app = createApp(`<script src="/player.js"></script>${withLayer ? tagFor(other) : ''}`);
  const dropIn = MOVABLE_CLOCK + readFileSync(`${root}/dist/holdfast.js`, 'utf8');
  const clock = { now: startsAt };
  const taken = new Set();

  function dated(_request, response, next) {
    response.set('Date', new Date(clock.now).toUTCString());
    next();
  }

  const newAt = (server: Site) =>
    server.arrivals().filter((arrival) => !taken.has(arrival) && !/^\/(control|favicon)/.test(arrival.url));

  site.serve('/', ENTRANCE);
  site.serve('/player.js', bundle("import './e2e/online/player.ts'", { ignoreAnnotations: true }));
  site.serve('/holdfast.js', undefined);
  site.app.use(dated, guard(session), app.routes);
  site.app.get('/holdfast.js', (_request, response) =>
    response.type('js').set('Cache-Control', 'max-age=3600').send(dropIn),
  );
  other.app.use(dated, allowCors, createApp('').routes);

  return {
    site,
    other,
    app,
    clock,
    /** The browser's check for a new worker comes at a time of its own, and does not count. */
    hasReceived: () => newAt(site).some(({ url }) => !url.startsWith('/holdfast.js')),
    /** The requests since the last call. */
    takeReceived: () =>
      Object.entries({ '': site, '{other}': other }).flatMap(([origin, server]) =>
        newAt(server).map((arrival) => {
          taken.add(arrival);
          return toReceived(origin, arrival);
        }),
      ),
  };
}

import type { AdapterAnswer, AdapterRead, AdapterRequest } from '../../src/core/adapter.js';
import { digest, readBody } from '../../src/core/bytes.js';
import type { RouterRead } from '../../src/core/router-protocol.js';
import type { Context, Handler, Stage } from '../../src/core/stage.js';
import { within } from '../../src/link/deadline.js';
import { adapterOf, reporting } from './adapters.js';
import type { Route } from './options.js';
import type { Basics } from './runtime.js';

/** A larger body is an upload, not a question, and so is one that the page takes longer to produce. */
const MAX_BODY_BYTES = 1e6;
const BODY_WAIT_MS = 1000;

export interface AdaptedContext extends Context {
  /** What the request's adapter says of it as a read. */
  readonly adapted?: AdapterRead;
  /** Asks that adapter whether an answer may take the place of a stored copy. */
  readonly replaces?: (answer: AdapterAnswer) => boolean | undefined;
  /** Set where what lies behind the cache is not this read's own request, so no other read can join it. */
  readonly isIndirect?: boolean;
  /** Set for the request of a framework's router, which is neither stored nor shared. */
  readonly isRouters?: boolean;
  /** The body of the page's request, if it has been read already. */
  readonly bodyRead?: ArrayBuffer;
}

type Examined = Pick<AdaptedContext, 'bodyRead' | 'isRouters'>;
type AdaptedNext = (changes?: Partial<AdaptedContext>) => Promise<Response>;

function mayHoldQuestion({ method, mode, headers }: Request): boolean {
  return (
    method === 'POST' &&
    mode !== 'navigate' &&
    /json|graphql|^text\/plain/i.test(headers.get('content-type') ?? '')
  );
}

async function readQuestion(request: Request): Promise<ArrayBuffer | undefined> {
  if (!mayHoldQuestion(request)) return undefined;
  return within(BODY_WAIT_MS, readBody(request.clone(), MAX_BODY_BYTES), () => undefined).catch(
    () => undefined,
  );
}

export function forAdapter({
  request,
  user,
  bodyRead,
}: Pick<AdaptedContext, 'request' | 'user' | 'bodyRead'>): AdapterRequest {
  const { method, url, headers, mode, referrer } = request;
  const page = referrer.startsWith('http') ? referrer : undefined;
  const body = bodyRead?.byteLength ? bodyRead : undefined;
  return { method, url, headers, body, user, page, navigation: mode === 'navigate' };
}

/** What an adapter says of a request that its framework's router has made. */
export function routerReadOf(basics: Basics, { use }: Route, request: Request): RouterRead | undefined {
  const { method, destination, mode, url } = request;
  if (method !== 'GET' || destination || mode === 'navigate' || !url.startsWith(`${location.origin}/`))
    return undefined;
  const asked = forAdapter({ request, user: undefined });
  return use.map(({ adapter }) => reporting(basics, () => adapter?.router?.read(asked))).find(Boolean);
}

async function hasCopy(context: AdaptedContext, readOffline: Handler): Promise<boolean> {
  const trial: AdaptedContext = {
    ...context,
    request: context.request.clone(),
    isIndirect: true,
    trace() {},
  };
  const copy = await readOffline(trial).catch(() => {});
  copy?.body?.cancel().catch(() => {});
  return !!copy;
}

/** Makes a route's stage that asks its adapters which requests are reads, and what their answers depend on. */
export function createAdaptedReads(
  basics: Basics,
): (route: Route, readOffline: Handler) => Stage | undefined {
  const { skipsOutbox }: { skipsOutbox?(clientId: string, mayBeRead: boolean): Promise<boolean> } =
    basics.addOns;
  let lastWrite: Promise<unknown> = Promise.resolve();

  /** Whether an action skips the outbox, which only its tab can tell where a framework's actions have no names. */
  function askAboutAction(route: Route, context: AdaptedContext): Promise<boolean> | undefined {
    if (!skipsOutbox || context.request.mode === 'navigate') return undefined;
    const request = forAdapter(context);
    const use = route.use.filter(({ adapter }) => adapter?.router?.mayBeRead);
    const router = adapterOf(basics, { use }, request)?.router;
    if (!router) return undefined;
    const mayBeRead = !!request.body && !!reporting(basics, () => router.mayBeRead?.(request));
    return skipsOutbox(context.clientId, mayBeRead);
  }

  /** Writes go on in the order in which they came, however long each one's body or tab takes. */
  function examineInTurn(route: Route, context: AdaptedContext): Promise<Examined> {
    const examining = readQuestion(context.request).then(async (bodyRead) => ({
      bodyRead,
      isRouters: await askAboutAction(route, { ...context, bodyRead }),
    }));
    const inTurn = lastWrite.then(() => examining);
    lastWrite = inTurn.then(() => {});
    return inTurn;
  }

  function goOn(
    route: Route,
    readOffline: Handler,
    context: AdaptedContext,
    next: AdaptedNext,
  ): Promise<Response> {
    const { bodyRead, readKey } = context;
    const request = forAdapter(context);
    const adapter = adapterOf(basics, route, request);
    if (!adapter) return next({ bodyRead });
    const adapted = reporting(basics, () => adapter.read?.(request));
    const replaces: AdaptedContext['replaces'] =
      adapter.replaces && ((answer) => reporting(basics, () => adapter.replaces?.(request, answer)));
    // A key from a stage in `use` stands, since copies are already filed under it.
    if (adapted?.key === undefined || readKey !== undefined) return next({ bodyRead, adapted, replaces });
    return digest(adapted.key).then(async (key) => {
      const asRead = { bodyRead, adapted, replaces, readKey: key };
      const isRead = !adapted.unsure || (await hasCopy({ ...context, ...asRead }, readOffline));
      return next(isRead ? asRead : { bodyRead });
    });
  }

  return (route, readOffline) => {
    if (!route.use.some(({ adapter }) => adapter?.read || adapter?.replaces || adapter?.router))
      return undefined;
    return (context, next: AdaptedNext) => {
      const routerRead = routerReadOf(basics, route, context.request);
      if (routerRead && !routerRead.unsure) return next({ isRouters: true });
      if (/^(GET|HEAD)$/.test(context.request.method)) return goOn(route, readOffline, context, next);
      return examineInTurn(route, context).then(({ bodyRead, isRouters }) => {
        if (isRouters) return next({ bodyRead, isRouters });
        return bodyRead ? goOn(route, readOffline, { ...context, bodyRead }, next) : next();
      });
    };
  };
}

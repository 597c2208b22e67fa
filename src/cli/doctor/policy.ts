/* As much of Content Security Policy Level 3 as decides whether a script, a worker or a fetch may load. */

/** One policy: the values of each directive, by its name. */
export type Policy = Map<string, string[]>;

/** The directive that governs a request. */
export interface Directive {
  name: string;
  sources: string[];
}

/** For each kind of request, the directives that may govern it. The first that a policy has does. */
const FALLBACKS = {
  script: ['script-src-elem', 'script-src', 'default-src'],
  worker: ['worker-src', 'child-src', 'script-src', 'default-src'],
  connect: ['connect-src', 'default-src'],
};

const HOST_SOURCE = /^(?:([a-z][a-z\d+.-]*):\/\/)?(\*|(?:\*\.)?[a-z\d.-]+)(?::(\*|\d+))?(\/.*)?$/i;

/** A header may hold several policies, and a request must pass them all. */
export function parsePolicies(field: string | null | undefined): Policy[] {
  return (field?.split(',') ?? []).map((text) => {
    const policy: Policy = new Map();
    for (const directive of text.split(';')) {
      const [name = '', ...values] = directive.trim().split(/\s+/);
      if (!policy.has(name.toLowerCase())) policy.set(name.toLowerCase(), values);
    }
    return policy;
  });
}

export function directivesFor(policies: Policy[], kind: keyof typeof FALLBACKS): Directive[] {
  return policies.flatMap((policy) => {
    const name = FALLBACKS[kind].find((candidate) => policy.has(candidate));
    return name ? { name, sources: policy.get(name) ?? [] } : [];
  });
}

export function hasKeyword(sources: string[], keyword: string): boolean {
  return sources.some((source) => source.toLowerCase() === `'${keyword}'`);
}

/** A source that names http allows https too. */
function schemeMatches(protocol: string, url: URL): boolean {
  return protocol === url.protocol || (protocol === 'http:' && url.protocol === 'https:');
}

function sourceMatches(source: string, url: URL, self: URL): boolean {
  const lower = source.toLowerCase();
  if (source === '*') return true;
  if (lower === "'self'") return url.host === self.host && schemeMatches(self.protocol, url);
  if (source.endsWith(':')) return schemeMatches(lower, url);

  const [, scheme, host, port, path = '/'] = HOST_SOURCE.exec(source) ?? [];
  if (!host || !schemeMatches(scheme ? `${scheme.toLowerCase()}:` : self.protocol, url)) return false;
  const name = host.toLowerCase();
  const usualPort = url.protocol === 'https:' ? '443' : '80';
  return (
    (name.startsWith('*') ? url.hostname.endsWith(name.slice(1)) : url.hostname === name) &&
    (port === '*' || (port ?? usualPort) === (url.port || usualPort)) &&
    (path.endsWith('/') ? url.pathname.startsWith(path) : url.pathname === path)
  );
}

/** Whether a directive lists a URL. `self` is the URL of what the policy came with. */
export function listsUrl({ sources }: Directive, url: URL, self: URL): boolean {
  return sources.some((source) => sourceMatches(source, url, self));
}

/** Whether a directive lists any URL of an origin. */
export function listsOrigin({ sources }: Directive, url: URL, self: URL): boolean {
  return sources.some((source) => sourceMatches(source.replace(/(?<![:/])\/.*/, ''), url, self));
}

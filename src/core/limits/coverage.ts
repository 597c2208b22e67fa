/** Which paths a learnt limit applies to: it was seen `on` some, and seen to be absent `off` others. */
export interface Coverage {
  on: string[];
  off: string[];
}

/** A request's path as limits see it: with its method, and without ids. */
function pathOf(method: string, pathname: string): string {
  return method + pathname.slice(0, 200).replace(/[\da-f-]{8,}|\b\d+\b/gi, '*');
}

/** What a request asks for. */
export interface Target {
  /** As `pathOf` gives it; empty for work that is no request of ours and brings no answer. */
  path: string;
  /** Tells the ids of one path apart. It is a short hash, because it is stored and a URL may hold a secret. */
  resource?: number | undefined;
}

export function targetOf(method: string, { pathname, search }: URL): Target {
  const path = pathOf(method, pathname);
  // Where the path has no id, the query may have it.
  const name = method + pathname + (path.includes('*') ? '' : search);
  // FNV-1a.
  let resource = 0x811c9dc5;
  for (let at = 0; at < name.length; at++) resource = Math.imul(resource ^ name.charCodeAt(at), 0x01000193);
  return { path, resource };
}

/** The method and the first segment that names something: `GET/api/v1/towns/oslo` is in `GET/api/v1/towns`. */
export function familyOf(path: string): string {
  return /^[^/]*(\/(api|v\d+)\b)*\/?[^/\d]*/.exec(path)?.[0] ?? path;
}

/**
 * A limit covers every path until one is seen without it; from then on, it covers the paths that it
 * was seen on, and the families in which it was seen more often than not.
 */
export function covers({ on, off }: Coverage, path: string): boolean {
  if (!off.length || on.includes(path)) return true;
  const family = familyOf(path);
  const countInFamily = (paths: string[]): number =>
    paths.filter((other) => familyOf(other) === family).length;
  return !off.includes(path) && countInFamily(on) > countInFamily(off);
}

/** Whether the limit may not apply to `path`: it was seen on one other path only, or within one other family. */
export function isUnproven({ on }: Coverage, path: string): boolean {
  if (on.includes(path)) return false;
  const families = new Set(on.map(familyOf));
  return on.length < 2 || (families.size < 2 && !families.has(familyOf(path)));
}

/** Records that the limit was seen `on` or `off` a path. Each side keeps its latest 16 paths. */
export function markPath(coverage: Coverage, side: keyof Coverage, path: string): void {
  coverage.on = coverage.on.filter((other) => other !== path);
  coverage.off = coverage.off.filter((other) => other !== path);
  coverage[side] = [...coverage[side].slice(-15), path];
}

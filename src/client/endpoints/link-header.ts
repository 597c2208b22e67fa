/** A link's target and then its parameters, whose quoted values may hold commas (RFC 8288 §3). */
const LINK = /<([^<>]*)>((?:"(?:\\.|[^"\\])*"|[^,"<])*)/g;
const PARAMETER = /;\s*([^\s=;]+)\s*(?:=\s*(?:"((?:\\.|[^"\\])*)"|([^\s;]*)))?/g;

/** The target of the link whose relation is `next`, as it is written. */
export function nextLink(header: string | null): string | undefined {
  for (const [, target, parameters = ''] of header?.matchAll(LINK) ?? []) {
    const rel = [...parameters.matchAll(PARAMETER)].find(([, name]) => name?.toLowerCase() === 'rel');
    if (/(^|\s)next(\s|$)/i.test(rel?.[2] ?? rel?.[3] ?? '')) return target;
  }
}

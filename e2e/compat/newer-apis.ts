import { newerApis } from './floor.js';

/** Runs in a page or a worker. Each path is a global, or a member of one. */
function remove(paths: string[][]) {
  const scope = globalThis as object;
  const wholes = [];
  for (const [name, member] of paths) {
    const owner = name === 'TypedArray' ? Object.getPrototypeOf(Uint8Array) : scope[name];
    if (!member) wholes.push(name);
    else if (!owner) continue;
    else if (member.endsWith('_static')) Reflect.deleteProperty(owner, member.replace('_static', ''));
    else {
      const key = member.startsWith('@@') ? Symbol[member.slice(2)] : member;
      const isScope = owner.prototype && scope instanceof owner && owner !== Object;
      for (const holder of [owner.prototype, owner, isScope && scope])
        if (holder) Reflect.deleteProperty(holder, key);
    }
  }
  for (const name of wholes) Reflect.deleteProperty(scope, name);
}

/** A script that takes away every API that any browser of the floor lacks, by MDN's data. */
export function withoutNewerApis(): string {
  return `(${remove})(${JSON.stringify(newerApis())});\n`;
}

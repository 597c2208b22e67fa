/** Spreads the bits of a hash. Each `round` gives another result. */
export function mix(hash: number, round: number): number {
  const mixed = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1 + round * 0x3c6ef372);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}

/** FNV-1a, mixed, as an unsigned 32-bit number. Snapshots depend on it: a change needs a new version. */
export function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < key.length; i++) hash = Math.imul(hash ^ key.charCodeAt(i), 0x1000193);
  return mix(hash, 0);
}

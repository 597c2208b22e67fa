/** One limit as a response states it. Only stated fields are present. */
export interface Quota {
  /** An IETF policy name, a resource or a bucket. */
  name?: string;
  limit?: number;
  remaining?: number;
  /** From the time of the response. */
  resetMs?: number;
  windowMs?: number;
  /** What is counted. Absent for requests. */
  unit?: string;
}

const IDENTITY = ['name', 'limit', 'remaining', 'windowMs'] as const;

/**
 * Servers state one quota in several forms at once, so forms that do not contradict each other are joined.
 * Resets may differ, as each form rounds in its own way; the earlier form wins.
 */
export function joinForms(forms: Quota[]): Quota[] {
  const quotas: Quota[] = [];
  for (const form of forms.slice(0, 64)) {
    const stated: Quota = Object.fromEntries(Object.entries(form).filter(([, value]) => value !== undefined));
    if ((stated.limit ?? stated.remaining ?? stated.resetMs) === undefined) continue;
    const same = quotas.find(
      (quota) =>
        (quota.unit === stated.unit || (quota.name && quota.name === stated.name)) &&
        IDENTITY.every((key) => (quota[key] ?? stated[key]) === (stated[key] ?? quota[key])),
    );
    if (same) Object.assign(same, { ...stated, ...same });
    else quotas.push(stated);
  }
  return quotas;
}

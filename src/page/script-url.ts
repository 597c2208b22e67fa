import { text } from '../core/config/check.js';
import { withoutFragment } from '../core/url-parts.js';

/** A `TrustedScriptURL`, which TypeScript does not know. */
export interface TrustedUrl {
  toJSON(): string;
}

interface Policy {
  createScriptURL(url: string): string;
}

declare const self: {
  trustedTypes?: {
    defaultPolicy: Policy | null;
    isScriptURL(value: unknown): boolean;
    createPolicy(name: string, rules: Policy): Policy;
  };
};

/** What the app's own policy has made, by the URL that it stands for. */
const vouchedFor = new Map<string, string>();
/** A page may make a policy of one name only once. */
let policy: Policy | undefined;

/** Checks the option that names the worker's script, and gives it as a string. */
export function checkScriptUrl(value: unknown, path: string): string {
  if (!self.trustedTypes?.isScriptURL(value)) return text(value, path);
  const { href } = new URL(`${value}`, document.baseURI);
  vouchedFor.set(href, value as string);
  return href;
}

/**
 * A URL for the worker's script, in the form that a page under Trusted Types accepts: what the app vouched for, a
 * string for its default policy, or what a policy named `holdfast` makes of it.
 */
export function trusted(url: string): string {
  const { trustedTypes } = self;
  const vouched = vouchedFor.get(withoutFragment(url));
  if (vouched || !trustedTypes || trustedTypes.defaultPolicy) return vouched ?? url;
  try {
    policy ??= trustedTypes.createPolicy('holdfast', { createScriptURL: (given) => given });
    return policy.createScriptURL(url);
  } catch {
    // The page does not allow that name. It may still take strings.
    return url;
  }
}

/** Whether the browser refused a string in place of a `TrustedScriptURL`. Firefox has other words for it. */
export function isUntrusted({ message }: Error): boolean {
  return /TrustedScriptURL|Sink type/.test(message);
}

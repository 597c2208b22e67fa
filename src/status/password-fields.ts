import { isSecretName } from './read/secrets.js';
import { remembered } from './remembered.js';

const MAX_NAMES = 100;
const names = remembered('localStorage', 'password-fields');

export const passwordFields = (): string[] => names.get() ?? [];

/**
 * A write's body does not say which of its fields were passwords, and a name such as `kennwort` does not tell. So the
 * names of such fields, never their values, are noted as they are filled in or submitted.
 */
export function notePasswordFields(event: Event): void {
  const [target] = event.composedPath();
  for (const input of target instanceof HTMLFormElement ? target.querySelectorAll('input') : [target]) {
    if (!(input instanceof HTMLInputElement)) continue;
    // A "show password" button changes the type, but not the hint for password managers.
    const isPassword = input.type === 'password' || input.autocomplete.includes('password');
    const name = input.name || input.id;
    if (!isPassword || !name || isSecretName(name) || passwordFields().includes(name)) continue;
    names.set([...passwordFields(), name].slice(-MAX_NAMES));
  }
}

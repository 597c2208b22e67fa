import type { JSX } from 'preact';
import { hf, whyNoWorker } from '../data/holdfast.js';
import { signIn, user } from '../data/session.js';
import { sayError } from './toast.js';
import { UpdateBanner } from './update-banner.js';

export function Banners({ needsLogin }: { needsLogin: boolean }): JSX.Element {
  return (
    <>
      {hf && <UpdateBanner hf={hf} />}
      {whyNoWorker && (
        <p class="banner">
          <span>
            <b>Online only.</b> {whyNoWorker}
          </span>
        </p>
      )}
      {needsLogin && (
        <p class="banner" role="alert">
          <span>
            <b>Your login has expired.</b> Changes that were waiting are kept until you sign in.
          </span>
          <button type="button" class="primary" onClick={() => signIn(user.value).catch(sayError)}>
            Sign in again
          </button>
        </p>
      )}
    </>
  );
}

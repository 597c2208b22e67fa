import type { Holdfast } from 'holdfast-sw';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { sayError } from './toast.js';

/** A tab reloads only when its own button is pressed: another may hold a half-written note. */
export function UpdateBanner({ hf }: { hf: Holdfast }): JSX.Element | null {
  const [outdated, setOutdated] = useState(false);
  useEffect(() => hf.on('update', () => setOutdated(true)), [hf]);
  if (!outdated) return null;

  return (
    <p class="banner" role="status">
      <span>
        <b>A new version is ready.</b> Changes that are waiting will be kept.
      </span>
      <button
        type="button"
        class="primary"
        onClick={() => hf.update.apply().then(() => location.reload(), sayError)}
      >
        Reload
      </button>
    </p>
  );
}

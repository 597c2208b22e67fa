import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Attachment } from '../../shared/model.js';
import { pathOf, previewOf } from '../data/attachments.js';
import { Icon } from '../frame/icon.js';

/** A note's photo or video, or its name while the file is out of reach. */
export function AttachmentView({ of, pending }: { of: Attachment; pending: boolean }): JSX.Element {
  const src = (pending && previewOf(of)) || (of.upload.includes('/tmp-') ? undefined : pathOf(of));
  const [hasFailed, setHasFailed] = useState(false);
  // Each new read of the notes is a reason to try again.
  useEffect(() => setHasFailed(false), [of]);
  const onError = (): void => setHasFailed(true);

  if (!src || hasFailed) {
    return (
      <span class="attachment quiet">
        <Icon name="photo" /> <span class="file-name">{of.name}</span>
      </span>
    );
  }
  return of.type.startsWith('video/') ? (
    // biome-ignore lint/a11y/useMediaCaption: A visitor's own clip comes with none.
    <video
      class="attachment"
      src={src}
      aria-label={of.name}
      controls
      playsInline
      preload="metadata"
      onError={onError}
    />
  ) : (
    <img class="attachment" src={src} alt={of.name} onError={onError} />
  );
}

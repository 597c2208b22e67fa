import { ATTACHMENT_TYPES, type Attachment, MAX_ATTACHMENT_BYTES } from '../../shared/model.js';
import { ATTACHMENTS, UPLOADS, uploadIdOf } from '../../shared/paths.js';
import { size } from '../format.js';

/** The files that this tab has attached, so that it can show them before the server has them. */
const previews = new Map<string, string>();

export function whyNotAttachable({ name, type, size: bytes }: File): string | undefined {
  if (!ATTACHMENT_TYPES.includes(type)) return `${name} is not a photo or a video that browsers can show.`;
  if (!bytes) return `${name} is empty.`;
  return bytes > MAX_ATTACHMENT_BYTES ? `${name} is over ${size(MAX_ATTACHMENT_BYTES)}.` : undefined;
}

/** One ordinary request. The worker keeps the file, and sends it by the tus protocol however often the link breaks. */
export async function upload(file: File): Promise<Attachment> {
  const { name, type, size: bytes } = file;
  const response = await fetch(UPLOADS, {
    method: 'POST',
    body: file,
    headers: { 'X-File-Name': encodeURIComponent(name), 'Upload-Length': `${bytes}` },
  });
  // A receipt's Location is a temporary one. A note that names it waits for the upload, and then gets the real one.
  const location = response.headers.get('Location');
  if (!response.ok || !location) {
    const problem = await response.json().catch(() => undefined);
    throw new Error(
      `${name} could not be attached. ${problem?.detail ?? `The answer was ${response.status}.`}`,
    );
  }
  previews.set(name + bytes, URL.createObjectURL(file));
  return { upload: location, type, name, bytes };
}

export function pathOf(attachment: Attachment): string {
  return `${ATTACHMENTS}/${uploadIdOf(attachment)}`;
}

export function previewOf({ name, bytes }: Attachment): string | undefined {
  return previews.get(name + bytes);
}

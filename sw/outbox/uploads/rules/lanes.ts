/** Uploads wait only for others of about their size, so that a video holds up no photo. */
export const UPLOAD_LANES = ['uploads:small', 'uploads:medium', 'uploads:large'];

export function uploadLane(bytes: number): string {
  return UPLOAD_LANES[Number(bytes > 1e6) + Number(bytes > 16e6)] as string;
}

import { MAX_PHOTO_LENGTH } from '../../shared/model.js';

const MAX_FILE_BYTES = 50e6;

/** A picture as a JPEG `data:` URL that fits in a note. Drawing it anew also drops its metadata, such as the place. */
export async function shrinkPhoto(file: File): Promise<string> {
  if (file.size > MAX_FILE_BYTES) throw new Error(`${file.name} is over ${MAX_FILE_BYTES / 1e6} MB.`);
  const picture = await createImageBitmap(file).catch(() => {
    throw new Error(`${file.name} is not a picture that this browser can read.`);
  });
  const canvas = document.createElement('canvas');
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;

  for (let longestSide = 1200; ; longestSide /= 2) {
    const scale = Math.min(1, longestSide / Math.max(picture.width, picture.height));
    canvas.width = Math.ceil(picture.width * scale);
    canvas.height = Math.ceil(picture.height * scale);
    // JPEG has no transparency.
    pen.fillStyle = 'white';
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.drawImage(picture, 0, 0, canvas.width, canvas.height);
    const url = canvas.toDataURL('image/jpeg', 0.8);
    if (url.length <= MAX_PHOTO_LENGTH) return url;
  }
}

/** A text field of a form's body. Its encoded value is the bytes from `start` up to `end`. */
export interface FormField {
  name: string;
  value: string;
  start: number;
  end: number;
}

interface Message {
  headers: Headers;
  body: ArrayBuffer | undefined;
}

export function formEncoding({ headers }: Pick<Message, 'headers'>): 'urlencoded' | 'multipart' | undefined {
  const type = headers.get('content-type') ?? '';
  if (/^application\/x-www-form-urlencoded/i.test(type)) return 'urlencoded';
  return /^multipart\/form-data/i.test(type) ? 'multipart' : undefined;
}

function indexOf(bytes: Uint8Array, text: string, from: number): number {
  const wanted = new TextEncoder().encode(text);
  let at = bytes.indexOf(wanted[0] as number, from);
  while (at >= 0 && !wanted.every((byte, offset) => bytes[at + offset] === byte))
    at = bytes.indexOf(wanted[0] as number, at + 1);
  return at;
}

function urlencodedFields(bytes: Uint8Array): FormField[] {
  // Latin-1 gives one character for each byte, so positions in the text are positions in the body.
  const pairs = new TextDecoder('latin1').decode(bytes).matchAll(/(?:^|&)([^&=]+=)([^&]*)/g);
  return [...pairs].flatMap(({ 0: whole, 1: key = '', 2: encoded = '', index }) => {
    const end = index + whole.length;
    const start = end - encoded.length;
    return [...new URLSearchParams(key + encoded)].map(([name, value]) => ({ name, value, start, end }));
  });
}

function multipartFields(bytes: Uint8Array, boundary: string): FormField[] {
  const decode = (from: number, to: number): string => new TextDecoder().decode(bytes.subarray(from, to));
  const fields: FormField[] = [];
  for (let at = indexOf(bytes, `--${boundary}`, 0); at >= 0; ) {
    const start = indexOf(bytes, '\r\n\r\n', at) + 4;
    const end = start > at + 4 ? indexOf(bytes, `\r\n--${boundary}`, start) : -1;
    const head = end < 0 ? '' : decode(at, start);
    const name = /; name="([^"]*)"/i.exec(head)?.[1];
    if (name && !/; filename/i.test(head)) fields.push({ name, value: decode(start, end), start, end });
    at = end;
  }
  return fields;
}

/** A form's fields without its files. Unlike `formData()`, it lets one value be replaced and every other byte kept. */
export function formFields(message: Message): FormField[] {
  const encoding = formEncoding(message);
  if (!encoding || !message.body) return [];
  const bytes = new Uint8Array(message.body);
  if (encoding === 'urlencoded') return urlencodedFields(bytes);
  const boundary = /boundary="?([^";]+)/i.exec(message.headers.get('content-type') ?? '')?.[1];
  return boundary ? multipartFields(bytes, boundary) : [];
}

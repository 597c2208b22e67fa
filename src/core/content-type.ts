/** Whether a request or an answer is one JSON document. */
export function isJson({ headers }: { headers: Headers }): boolean {
  return /^[^;]*[/+]json\s*(;|$)/i.test(headers.get('content-type') ?? '');
}

/** Whether it is that or a relative, such as JSON lines or `application/x-amz-json-1.1`. */
export function isJsonLike({ headers }: { headers: Headers }): boolean {
  return /json/i.test(headers.get('content-type') ?? '');
}

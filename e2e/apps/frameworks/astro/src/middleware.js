export function onRequest({ cookies, isPrerendered, locals }, next) {
  const id = isPrerendered ? undefined : cookies.get('user')?.value;
  locals.user = id ? { id } : undefined;
  return next();
}

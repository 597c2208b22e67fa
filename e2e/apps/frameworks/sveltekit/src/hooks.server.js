export function handle({ event, resolve }) {
  const id = event.cookies.get('user');
  event.locals.user = id ? { id } : undefined;
  return resolve(event);
}

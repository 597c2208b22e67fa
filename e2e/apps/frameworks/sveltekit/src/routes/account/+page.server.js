const COOKIE = { path: '/', secure: false };

export const load = ({ locals }) => ({ name: locals.user?.id ?? 'nobody' });

export const actions = {
  login: ({ cookies }) => cookies.set('user', 'ann', COOKIE),
  logout: ({ cookies }) => cookies.delete('user', COOKIE),
};

import { error, fail, redirect } from '@sveltejs/kit';
import { addTask, problemWith } from '$lib/server/database.js';

export const actions = {
  /** The title chooses how the action ends. */
  async add({ request }) {
    const title = (await request.formData()).get('title');
    if (title === 'Forbidden') error(403, 'Only the owner may add that');
    if (title === 'Members') redirect(303, '/login?next=/forms');
    if (problemWith(title)) return fail(422, { values: { title }, errors: { title: problemWith(title) } });
    addTask(title);
    if (title === 'Onward') redirect(303, '/tasks');
    return { added: title };
  },
  logout: () => addTask('Signed out'),
};

import { fail } from '@sveltejs/kit';
import { addTask, problemWith, readTasks } from '$lib/server/database.js';
import { release } from '../../../release.js';

export const load = () => ({ tasks: readTasks(), made: `Data of ${release}` });

export const actions = {
  async default({ request }) {
    const title = (await request.formData()).get('title');
    const error = problemWith(title);
    if (error) return fail(400, { title, error });
    addTask(title);
  },
};

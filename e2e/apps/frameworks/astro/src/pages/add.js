import { addTask } from '../database.js';

export async function POST({ request, redirect }) {
  addTask((await request.formData()).get('title'));
  return redirect('/tasks', 303);
}

import { error, invalid } from '@sveltejs/kit';
import { command, form, query } from '$app/server';
import { addTask, problemWith, readTasks } from '$lib/server/database.js';

export const getTasks = query(readTasks);

export const getTask = query.batch('unchecked', () => (index) => readTasks()[index]);

export const addByForm = form('unchecked', ({ title }, issue) => {
  if (problemWith(title)) invalid(issue.title(problemWith(title)));
  addTask(title);
});

export const addByCommand = command('unchecked', ({ title }) => {
  if (problemWith(title)) error(400, problemWith(title));
  addTask(title);
});

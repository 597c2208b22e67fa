import { readTasks } from '$lib/server/database.js';

export const load = ({ params }) => ({ task: readTasks()[params.index] ?? 'nothing' });

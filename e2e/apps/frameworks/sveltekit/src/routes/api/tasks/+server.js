import { json } from '@sveltejs/kit';
import { readTasks } from '$lib/server/database.js';

export const GET = () => json(readTasks());

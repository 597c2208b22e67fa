import { lastPart } from '$lib/server/database.js';

export const load = () => ({ last: lastPart() });

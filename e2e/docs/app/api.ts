import { createClient } from 'holdfast-sw/client';

/** The client that the manual's examples import. */
export const api = createClient({ baseUrl: '/api' });

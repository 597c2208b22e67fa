import { ActionError, defineAction } from 'astro:actions';
import { z } from 'astro:schema';
import { addTask } from '../database.js';

const input = z.object({ title: z.string().min(3, 'That title is too short') });

function handler({ title }) {
  if (title === 'Forbidden')
    throw new ActionError({ code: 'FORBIDDEN', message: 'Only the owner may add that' });
  addTask(title);
  return { title };
}

export const server = {
  add: defineAction({ accept: 'form', input, handler }),
  addByCall: defineAction({ input, handler }),
  logout: defineAction({ accept: 'form', handler: () => addTask('Signed out') }),
};

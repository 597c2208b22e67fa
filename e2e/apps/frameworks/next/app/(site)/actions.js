'use server';
import { revalidatePath } from 'next/cache';
import { cookies } from 'next/headers';
import { redirect } from 'next/navigation';
import { load, saveTask } from '../../database.js';

export async function addTask(_state, form) {
  const title = form.get('title');
  if (title.length < 3) return { error: 'That title is too short' };
  saveTask(title);
  revalidatePath('/tasks');
  return { error: null };
}

export async function addAndLeave(list, form) {
  saveTask(`${list}: ${form.get('title')}`);
  redirect('/archive');
}

export async function addFromScript({ title }) {
  saveTask(title);
  return { id: title.length };
}

export async function crash(form) {
  throw new Error(`The database has no room for ${form.get('title')}`);
}

export async function countTasks() {
  return (await load()).tasks.length;
}

export async function signIn(form) {
  (await cookies()).set('user', form.get('username'));
}

export async function signOut(form) {
  (await cookies()).delete(form.get('cookie'));
}

'use client';
import { useActionState } from 'react';
import { addTask } from '../actions.js';

export function AddForm() {
  const [state, action, isPending] = useActionState(addTask, { error: null });
  return (
    <form id="add" action={action}>
      <input name="title" aria-label="Title" />
      <button type="submit">{isPending ? 'Adding' : 'Add'}</button>
      {state.error && <p role="alert">{state.error}</p>}
    </form>
  );
}

'use client';
import { useRouter } from 'next/navigation';
import { useState } from 'react';
import { addFromScript, countTasks } from '../actions.js';

export function Buttons() {
  const router = useRouter();
  const [said, say] = useState('');

  async function add() {
    const { id } = await addFromScript({ title: 'Rake' });
    router.refresh();
    say(`Added as ${id}`);
  }
  const count = () =>
    countTasks().then(
      (count) => say(`Counted ${count}`),
      () => say('Cannot count'),
    );

  return (
    <>
      <button id="script" type="button" onClick={add}>
        Add from a script
      </button>
      <button id="count" type="button" onClick={count}>
        Count
      </button>
      <output>{said}</output>
    </>
  );
}

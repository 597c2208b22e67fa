'use client';
import { useRouter } from 'next/navigation';
import { useEffect, useState } from 'react';
import { addFromScript, countTasks } from '../actions.js';

export function Buttons() {
  const router = useRouter();
  const [said, say] = useState('');

  const [count, setCount] = useState('Counting');
  useEffect(() => {
    countTasks().then(
      (count) => setCount(`Counted ${count.toFixed()}`),
      () => setCount('Cannot count'),
    );
  }, []);

  async function add() {
    const { id } = await addFromScript({ title: 'Rake' });
    router.refresh();
    say(`Added as ${id}`);
  }

  return (
    <>
      <button id="script" type="button" onClick={add}>
        Add from a script
      </button>
      <p>{count}</p>
      <output>{said}</output>
    </>
  );
}

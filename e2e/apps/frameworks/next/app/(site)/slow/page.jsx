import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { connection } from 'next/server';
import { Suspense } from 'react';

async function LastPart() {
  while (!existsSync(`${process.env.DB_FILE}.go`)) await sleep(50);
  return <p>Last part</p>;
}

export default async function Slow() {
  await connection();
  return (
    <>
      <h1>First part</h1>
      <Suspense>
        <LastPart />
      </Suspense>
    </>
  );
}

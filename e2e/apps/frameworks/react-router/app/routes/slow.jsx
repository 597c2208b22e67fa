import { Suspense } from 'react';
import { Await } from 'react-router';
import { lastPart } from '../database.server.js';

export const loader = () => ({ last: lastPart() });

export default function Slow({ loaderData }) {
  return (
    <main>
      <h1>First part</h1>
      <Suspense>
        <Await resolve={loaderData.last}>{(text) => <p>{text}</p>}</Await>
      </Suspense>
    </main>
  );
}

import { version } from '../database.server.js';

export const loader = () => ({ version });

export default function Archive({ loaderData }) {
  return (
    <main>
      <h1>The archive</h1>
      <p>{loaderData.version}</p>
    </main>
  );
}

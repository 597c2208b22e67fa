import { version } from '../database.server.js';

export const loader = () => ({ version });

export default function Never({ loaderData }) {
  return (
    <main>
      <h1>Never visited</h1>
      <p>{loaderData.version}</p>
    </main>
  );
}

import { load } from '../../../database.js';

export default async function Archive() {
  const { data } = await load();
  return (
    <>
      <h1>The archive</h1>
      <p>{data}</p>
    </>
  );
}

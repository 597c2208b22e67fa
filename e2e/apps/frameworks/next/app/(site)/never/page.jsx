import { load } from '../../../database.js';

export default async function Never() {
  const { data } = await load();
  return (
    <>
      <h1>Never visited</h1>
      <p>{data}</p>
    </>
  );
}

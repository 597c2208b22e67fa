import { load } from '../../../database.js';
import { Refresh } from './refresh.jsx';

export default async function Refreshing() {
  const { tasks } = await load();
  return (
    <>
      <h1>{`Always fresh: ${tasks}`}</h1>
      <Refresh />
    </>
  );
}

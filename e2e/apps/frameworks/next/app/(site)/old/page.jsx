import { redirect } from 'next/navigation';
import { connection } from 'next/server';

export default async function Old() {
  await connection();
  redirect('/archive');
}

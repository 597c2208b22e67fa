import { redirect } from 'react-router';

export const loader = () => redirect('/archive');

export default function Old() {
  return null;
}

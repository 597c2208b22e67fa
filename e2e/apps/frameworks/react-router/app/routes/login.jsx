import { Form, redirect } from 'react-router';

export const action = () => redirect('/tasks');

export default function Login() {
  return (
    <Form method="post">
      <input name="name" aria-label="Name" />
      <input name="password" type="password" aria-label="Password" />
      <button type="submit">Sign in</button>
    </Form>
  );
}

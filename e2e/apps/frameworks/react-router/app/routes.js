import { index, route } from '@react-router/dev/routes';

const pages = ['about', 'archive', 'never', 'old', 'slow', 'tasks', 'login'];

export default [
  index('routes/home.jsx'),
  ...pages.map((name) => route(name, `routes/${name}.jsx`)),
  route('tasks/:number', 'routes/task.jsx'),
  route('tasks/:number/copy', 'routes/copy.js'),
];

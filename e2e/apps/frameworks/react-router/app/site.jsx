import { useEffect } from 'react';
import { Link, Outlet } from 'react-router';
import { release } from '../release.js';

export default function Site() {
  useEffect(() => document.documentElement.setAttribute('data-ready', ''), []);
  return (
    <>
      <nav>
        <Link to="/">Home</Link> <Link to="/tasks">Tasks</Link>{' '}
        <Link to="/about" prefetch="intent">
          About
        </Link>{' '}
        <Link to="/archive" prefetch="intent">
          Archive
        </Link>{' '}
        <Link to="/never">Never</Link> <Link to="/old">Old</Link> <Link to="/slow">Slow</Link>
      </nav>
      <p>{`Code of ${release}`}</p>
      <Outlet />
    </>
  );
}

import Link from 'next/link';
import { Code } from './code.jsx';

export default function SiteLayout({ children }) {
  return (
    <>
      <nav>
        <Link href="/">Home</Link> <Link href="/tasks">Tasks</Link> <Link href="/about">About</Link>{' '}
        <Link href="/archive">Archive</Link>{' '}
        <Link href="/never" prefetch={false}>
          Never
        </Link>{' '}
        <Link href="/old">Old</Link> <Link href="/slow">Slow</Link>{' '}
        <Link href="/notes/7?view=wide">Note</Link> <Link href="/more">More</Link>
      </nav>
      <main>{children}</main>
      <Code />
    </>
  );
}

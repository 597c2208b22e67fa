'use client';
import { useRouter } from 'next/navigation';
import { useEffect, useState, useTransition } from 'react';

export function Refresh() {
  const router = useRouter();
  const [isDone, setDone] = useState(false);
  const [, startTransition] = useTransition();
  useEffect(() => {
    startTransition(() => {
      router.refresh();
      setDone(true);
    });
  }, [router]);
  return <p>{isDone ? 'Refreshed' : 'Refreshing'}</p>;
}

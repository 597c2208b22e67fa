'use client';
import { useEffect, useState } from 'react';
import { release } from '../../release.js';

export function Code() {
  const [running, setRunning] = useState();
  useEffect(() => {
    setRunning(release);
  }, []);
  useEffect(() => {
    if (running) document.documentElement.dataset.ready = '';
  }, [running]);
  return <footer>{running && `Code of ${running}`}</footer>;
}

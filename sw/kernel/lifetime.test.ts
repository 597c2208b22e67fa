import { expect, test, vi } from 'vitest';
import { createLifetime } from './lifetime.js';

/** An event that, like a browser's, takes no more work once it is over. */
function eventThat(isOver: boolean) {
  const held = [];
  const waitUntil = (work) => {
    if (isOver) throw new DOMException('The event is over', 'InvalidStateError');
    held.push(work);
  };
  return { held, waitUntil };
}

test('work with no event of its own borrows one that is still open, when the latest is over', () => {
  vi.useFakeTimers();
  const lifetime = createLifetime({ emit() {} }, () => {});
  const navigation = eventThat(false);
  lifetime.hold(navigation)(new Promise(() => {}));
  lifetime.hold(eventThat(true));

  lifetime.waitUntil(new Promise(() => {}));
  expect(navigation.held).toHaveLength(2);
  vi.useRealTimers();
});

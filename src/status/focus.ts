function isCovered(target: Element, host: Element): boolean {
  const { left, top, width, height } = target.getBoundingClientRect();
  return document.elementFromPoint(left + width / 2, top + height / 2) === host;
}

/**
 * Keeps the keyboard's focus usable. `onCovered` is called when the focus goes to a part of the page that lies under
 * the element. The result wraps each change to the shadow tree, and finds a new place if the focused control went.
 */
export function guardFocus(
  root: ShadowRoot,
  onCovered: () => void,
  signal: AbortSignal,
): (change: () => void, wanted?: string) => void {
  let lastOutside = document.activeElement;

  document.addEventListener(
    'focusin',
    ({ target }) => {
      if (target === root.host || !(target instanceof Element)) return;
      lastOutside = target;
      // The browser scrolls to the control after this event.
      requestAnimationFrame(() => {
        if (target === document.activeElement && isCovered(target, root.host)) onCovered();
      });
    },
    { signal },
  );

  return (change, wanted) => {
    const focused = root.activeElement;
    const card = focused?.closest('ol > li');
    const nearby = [card, card?.nextElementSibling, card?.previousElementSibling];
    change();
    if (wanted) root.querySelector<HTMLElement>(wanted)?.focus();
    if (!focused || root.activeElement) return;
    const heading = nearby.find((each) => each?.isConnected)?.querySelector('h2');
    const next = focused.isConnected ? focused : (heading ?? root.querySelector('.toggle') ?? lastOutside);
    if (next instanceof HTMLElement) next.focus({ preventScroll: next === lastOutside });
  };
}

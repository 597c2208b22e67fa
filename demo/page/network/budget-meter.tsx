import type { BudgetStatus, Holdfast } from 'holdfast-sw';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';

const REFILL_CHECK_MS = 2000;

/** The limit with the least room left: the one that the worker was given, or one that the server has stated. */
function tightest({
  limits,
}: BudgetStatus): { limit: number; remaining: number; windowMs?: number } | undefined {
  return limits
    .flatMap(({ limit, remaining, windowMs }) =>
      limit ? [{ limit, remaining: remaining ?? limit, windowMs }] : [],
    )
    .sort((a, b) => a.remaining - b.remaining)[0];
}

function useBudget(hf: Holdfast, name: string): BudgetStatus | undefined {
  const [status, setStatus] = useState<BudgetStatus>();
  useEffect(() => {
    const take = (given: BudgetStatus): unknown => given.name === name && setStatus(given);
    const ask = (): unknown =>
      document.hidden || hf.budgets.list().then((all) => all.forEach(take), console.warn);
    ask();
    // Spending is announced to every tab. That time has refilled a window is not.
    const timer = setInterval(ask, REFILL_CHECK_MS);
    const unsubscribe = hf.on('budget', take);
    return () => {
      clearInterval(timer);
      unsubscribe();
    };
  }, [hf, name]);
  return status;
}

export function BudgetMeter({ hf }: { hf: Holdfast }): JSX.Element | null {
  const status = useBudget(hf, 'api');
  const room = status && tightest(status);
  if (!room) return null;
  const { limit, remaining, windowMs } = room;

  return (
    <section aria-label="Budget">
      <header>
        <h2>Budget</h2>
        <b>
          {remaining} of {limit} left
        </b>
      </header>
      <meter aria-label="Requests left" value={remaining} max={limit} low={limit / 4} optimum={limit} />
      <p class="quiet">
        All tabs share {limit} requests{windowMs && ` in ${windowMs / 1000} s`}.{' '}
        {status.waiting > 0 && <span class="badge warn">{status.waiting} waiting</span>}
      </p>
    </section>
  );
}

import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import uPlot from 'uplot';
import type { Forecast, Unit } from '../../shared/model.js';
import { degrees, inUnit, rainfall } from '../format.js';

type Hours = Forecast['hourly'];

const HEIGHT = 170;

function draw(
  box: HTMLElement,
  hours: Hours,
  unit: Unit,
  onPoint: (index: number | undefined) => void,
): uPlot {
  // Functions, so that a redraw follows a change between light and dark.
  const colour =
    (name: string, alpha = '') =>
    (): string =>
      getComputedStyle(box).getPropertyValue(name) + alpha;
  const axis: uPlot.Axis = {
    stroke: colour('--quiet'),
    font: `12px ${getComputedStyle(box).fontFamily}`,
    ticks: { show: false },
  };
  const options: uPlot.Options = {
    width: box.clientWidth,
    height: HEIGHT,
    padding: [8, 18, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false }, points: { show: false } },
    hooks: { setCursor: [({ cursor }) => onPoint(cursor.idx ?? undefined)] },
    scales: {
      x: { time: false },
      y: { range: (_, min, max) => [Math.floor(min - 2), Math.ceil(max + 1)] },
      rain: { range: (_, _min, max) => [0, Math.max(4, max * 2)] },
    },
    axes: [
      {
        ...axis,
        size: 24,
        space: 55,
        incrs: [3, 6, 12],
        grid: { show: false },
        values: (_, ticks) => ticks.map((index) => hours[index]?.time.slice(11) ?? ''),
      },
      {
        ...axis,
        size: 38,
        incrs: [1, 2, 5, 10, 20],
        grid: { stroke: colour('--line'), width: 1 },
        values: (_, ticks) => ticks.map((value) => `${value}°`.replace('-', '−')),
      },
    ],
    series: [
      {},
      {
        scale: 'rain',
        fill: colour('--rain', '88'),
        width: 0,
        paths: uPlot.paths.bars?.({ size: [0.6] }),
        points: { show: false },
      },
      {
        stroke: colour('--warmth'),
        fill: colour('--warmth', '1c'),
        fillTo: -200,
        width: 2.5,
        paths: uPlot.paths.spline?.(),
        points: { show: false },
      },
    ],
  };
  const temperatures = hours.map(({ celsius }) => (celsius === null ? null : inUnit(celsius, unit)));
  return new uPlot(options, [[...hours.keys()], hours.map(({ rainMm }) => rainMm), temperatures], box);
}

export function HourlyChart({ hours, unit }: { hours: Hours; unit: Unit }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const [pointed, setPointed] = useState<number>();
  const describe = ({ time, celsius, rainMm }: Hours[number]): string =>
    `${time.slice(11)}: ${degrees(celsius, unit)}${rainMm ? `, ${rainfall(rainMm, unit)}` : ''}`;

  useEffect(() => {
    const element = box.current as HTMLElement;
    const chart = draw(element, hours, unit, setPointed);
    const resizes = new ResizeObserver(() => chart.setSize({ width: element.clientWidth, height: HEIGHT }));
    resizes.observe(element);
    const scheme = matchMedia('(prefers-color-scheme: dark)');
    scheme.onchange = () => chart.redraw();
    return () => {
      scheme.onchange = null;
      resizes.disconnect();
      chart.destroy();
    };
  }, [hours, unit]);

  const hour = hours[pointed ?? -1];
  return (
    <div class="hours">
      <h3>The next 24 hours</h3>
      <span class="key quiet" aria-hidden="true">
        {hour ? (
          describe(hour)
        ) : (
          <>
            <i class="warmth" /> Temperature <i /> Rain
          </>
        )}
      </span>
      <div
        ref={box}
        class="chart"
        role="img"
        aria-label={hours
          .filter((_, index) => index % 3 === 0)
          .map(describe)
          .join('; ')}
      />
    </div>
  );
}

import type { JSX } from 'preact';

interface Props<Value extends string> {
  label: string;
  options: Record<Value, string>;
  value: Value;
  onPick(value: Value): void;
}

export function Segmented<Value extends string>({
  label,
  options,
  value,
  onPick,
}: Props<Value>): JSX.Element {
  return (
    <fieldset class="segmented" aria-label={label}>
      {(Object.keys(options) as Value[]).map((option) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onPick(option)}>
          {options[option]}
        </button>
      ))}
    </fieldset>
  );
}

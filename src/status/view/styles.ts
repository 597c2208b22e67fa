/** The element's style sheet. The page's own rules for `holdfast-status` win over those for `:host`. */
export const STYLES = `
:host {
  all: initial; display: block; position: fixed; z-index: 2147483646;
  inset-inline-start: 12px; bottom: max(12px, env(safe-area-inset-bottom));
  max-width: min(400px, 100vw - 24px);
  color-scheme: light dark; font: 14px/1.4 system-ui, sans-serif;
}
:host([hidden]) { display: none; }
@media print { :host { display: none; } }
* { box-sizing: border-box; margin: 0; padding: 0; }
section {
  --ground: var(--holdfast-background, #fff);
  --ink: var(--holdfast-color, #1a2230);
  --accent: var(--holdfast-accent, #1558c0);
  --danger: var(--holdfast-danger, #b3261e);
  --radius: var(--holdfast-radius, 10px);
  --line: #8886;
  --tint: #8882;
  --tone: var(--accent);
  color: var(--ink); overflow-wrap: anywhere;
}
@supports (color: light-dark(red, red)) {
  section {
    --ground: var(--holdfast-background, light-dark(#fff, #1d232c));
    --ink: var(--holdfast-color, light-dark(#1a2230, #e9edf3));
    --accent: var(--holdfast-accent, light-dark(#1558c0, #8fbcff));
    --danger: var(--holdfast-danger, light-dark(#b3261e, #ffaba3));
    --line: color-mix(in srgb, var(--ink) 25%, var(--ground));
    --tint: color-mix(in srgb, var(--ink) 6%, var(--ground));
  }
}
.needs { --tone: var(--danger); }
.open {
  display: flex; flex-direction: column; max-height: min(560px, 70dvh); overflow: hidden;
  background: var(--ground); border: 1px solid var(--line); border-inline-start: 4px solid var(--tone);
  border-radius: var(--radius); box-shadow: 0 4px 20px #0004;
}
.unseen { position: absolute; max-width: 1px; max-height: 1px; overflow: hidden; clip-path: inset(50%); }
.open .bar { display: flex; gap: 12px; align-items: center; padding: 8px 12px; }
.bar p { flex: 1; font-weight: 600; }
.changes { width: 400px; min-width: 100%; max-width: 100%; overflow: auto; overscroll-behavior: contain; }
ol, ul { list-style: none; }
ol > li { padding: 12px; border-top: 1px solid var(--line); }
.uploads { flex: none; padding: 0 12px 8px; }
.uploads li { display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: 0 8px; margin-bottom: 4px; }
.uploads span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
progress { grid-column: 1 / -1; width: 100%; accent-color: var(--accent); }
h2 { font: inherit; font-weight: 600; }
a { display: inline-block; color: var(--accent); }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 1px; }
button {
  flex: none; min-height: 36px; max-width: 100%; padding: 4px 12px; font: inherit; color: inherit; cursor: pointer;
  background: var(--ground); border: 1px solid var(--line); border-radius: calc(var(--radius) * .6);
}
button:hover { background: var(--tint); }
[aria-disabled] { cursor: progress; }
[data-key=retry] { color: var(--accent); border-color: currentColor; }
[data-key=yes] { color: var(--danger); border-color: currentColor; }
.collapsed button {
  min-width: 40px; height: 40px; padding: 0 10px; font-weight: 600; color: var(--tone);
  border: 2px solid; border-radius: 20px; box-shadow: 0 2px 8px #0004;
}
.problems { margin: 8px 0; padding: 8px 10px; color: var(--danger); background: var(--tint); white-space: pre-line; }
summary { padding: 6px 0; cursor: pointer; }
dt, small { font-size: .87em; }
dt { font-weight: 600; }
dd { display: grid; grid-template-columns: minmax(0, 1fr) auto; gap: 0 8px; align-items: start; margin: 2px 0 6px; }
small { display: block; }
.text { min-height: 36px; padding: 7px 10px; white-space: pre-wrap; background: var(--tint); }
.problems, .text { border-radius: calc(var(--radius) * .6); }
.long { max-height: 10em; overflow: auto; }
.versions > div { display: flex; flex-wrap: wrap; gap: 0 8px; margin-top: 8px; }
.versions dt { width: 100%; }
.versions dd { display: block; flex: 1 1 8em; min-width: 0; }
.file { display: block; margin: 6px 0; text-align: start; }
.actions { display: flex; flex-wrap: wrap; gap: 8px; margin-top: 8px; }
.actions p { width: 100%; font-weight: 600; }
.more { margin: 0 12px 12px; }
@media (pointer: coarse) { button { min-height: 44px; } summary { padding: 11px 0; } }
`;

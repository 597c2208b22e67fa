/** The panel's style sheet. Its shadow root keeps these rules and the app's apart. */
export const STYLES = `
:host { all: initial; display: contents; color-scheme: light; }
* { box-sizing: border-box; }
section {
  --ground: #fff;
  --raised: #f3f5f8;
  --line: #d9dee6;
  --ink: #1a2230;
  --faint: #535f72;
  --accent: #1558c0;
  font: 13px/1.45 system-ui, sans-serif;
  color: var(--ink);
}
section.open {
  display: flex; flex-direction: column; overflow: hidden; container-type: inline-size;
  background: var(--ground); border: 1px solid var(--line);
}
.inline { height: 100%; min-height: 240px; max-height: 80vh; border-radius: 10px; }
.floating { position: fixed; z-index: 2147483647; right: 12px; bottom: 12px; }
.floating.open {
  inset: auto 0 0; border-width: 1px 0 0; box-shadow: 0 -6px 24px #0003;
}
.floating.open, .spacer { flex: none; height: min(460px, 70dvh); }
@media print { .floating, .floating.open, .spacer { display: none; } }

h2, h3, p, ul, ol, dl, dd { margin: 0; padding: 0; list-style: none; }
h2 { font-size: 14px; margin-right: 8px; }
h3 { font-size: 13px; padding: 6px 12px; background: var(--raised); border-bottom: 1px solid var(--line); }
code { font: 12px/1.6 ui-monospace, monospace; overflow-wrap: anywhere; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }

button, input {
  font: inherit; color: inherit; min-height: 30px; padding: 0 10px;
  background: var(--ground); border: 1px solid var(--line); border-radius: 6px;
}
button { cursor: pointer; white-space: nowrap; }
button:hover, summary:hover { background: var(--raised); }
input { width: 220px; min-width: 0; border-color: var(--faint); }
input::placeholder { color: var(--faint); }
.launcher { font-weight: 600; padding: 8px 16px; border-radius: 20px; box-shadow: 0 2px 10px #0004; }

.header, .toolbar { display: flex; align-items: center; gap: 0 8px; border-bottom: 1px solid var(--line); }
.header { padding: 0 12px; background: var(--raised); }
.toolbar { padding: 8px 12px; }
.toolbar > button { margin-left: auto; }
[role=tablist] { display: flex; flex: 1; }
[role=tab] {
  min-height: 42px; padding: 0 12px; color: var(--faint); font-weight: 600;
  background: none; border: 0; border-radius: 0;
}
[role=tab][aria-selected=true] { color: var(--accent); border-block: 2px solid; border-top-color: transparent; }
[role=tabpanel] { flex: 1; overflow: auto; overscroll-behavior: contain; }
[role=status]:not(:empty) {
  padding: 6px 12px; background: var(--raised); border-top: 1px solid var(--line); overflow-wrap: anywhere;
}

dl { display: flex; flex-wrap: wrap; gap: 4px 28px; }
dt { color: var(--faint); font-size: 12px; }
dd { font-size: 17px; font-weight: 600; }
.empty { padding: 28px 16px; text-align: center; color: var(--faint); }
.note, .end { color: var(--faint); font-weight: 400; font-variant-numeric: tabular-nums; overflow-wrap: anywhere; }
.end { text-align: right; white-space: nowrap; }
.end button { margin-left: 6px; }
.end button:not(.bad) { color: var(--ink); }

.rows > li { border-bottom: 1px solid var(--line); }
.row {
  display: grid; grid-template-columns: 76px minmax(0, 1fr) minmax(0, 1fr) minmax(110px, auto);
  gap: 2px 12px; align-items: baseline; padding: 6px 12px;
}
.row.bare { grid-template-columns: minmax(0, 1fr) minmax(0, 1fr) 110px; }
.row.write { grid-template-columns: 76px minmax(0, 1fr) minmax(0, 1fr) 200px; }
summary { cursor: pointer; }
summary::-webkit-details-marker { display: none; }
summary > .end::after { content: '›' / ''; display: inline-block; margin-left: 10px; }
[open] > summary > .end::after { transform: rotate(90deg); }
details[open] { background: var(--raised); }
.more { padding: 0 12px 8px 100px; }
.more li { display: grid; grid-template-columns: 64px 84px minmax(0, 1fr); gap: 10px; overflow-wrap: anywhere; }
.gauge { grid-column: 2 / -1; display: flex; flex-wrap: wrap; align-items: center; gap: 0 10px; }
progress {
  appearance: none; width: 180px; height: 6px; overflow: hidden; border: 0; border-radius: 3px; background: var(--line);
}
progress::-webkit-progress-bar { background: none; }
progress::-webkit-progress-value { background: var(--accent); }
progress::-moz-progress-bar { background: var(--accent); }

.badge { padding: 1px 0; border-radius: 10px; font-size: 12px; font-weight: 600; text-align: center; }
.plain { color: #1a4a96; background: #e1ecfd; }
.good { color: #125c31; background: #dbf4e3; }
.waiting { color: #6e4500; background: #fdeec8; }
.bad, button.bad:hover { color: #9c1c1c; background: #fde3e1; }

@supports (color: light-dark(red, red)) {
  :host { color-scheme: light dark; }
  section {
    --ground: light-dark(#fff, #161b22);
    --raised: light-dark(#f3f5f8, #212833);
    --line: light-dark(#d9dee6, #364050);
    --ink: light-dark(#1a2230, #e7ecf3);
    --faint: light-dark(#535f72, #a3aebe);
    --accent: light-dark(#1558c0, #86b7ff);
  }
  .plain { color: light-dark(#1a4a96, #b3d1ff); background: light-dark(#e1ecfd, #1d3556); }
  .good { color: light-dark(#125c31, #9be3b4); background: light-dark(#dbf4e3, #173d28); }
  .waiting { color: light-dark(#6e4500, #f7d183); background: light-dark(#fdeec8, #463510); }
  .bad, button.bad:hover { color: light-dark(#9c1c1c, #ffb8b3); background: light-dark(#fde3e1, #532221); }
}

@container (width < 640px) {
  .header { flex-wrap: wrap; padding-top: 8px; }
  h2 { flex: 1; }
  [role=tablist] { order: 1; flex-basis: 100%; }
  [role=tab] { flex: 1; padding: 0; }
  .toolbar > .note { white-space: nowrap; }
  dl { display: grid; grid-template-columns: repeat(3, auto); gap: 4px 20px; }
  .row, .row.write { grid-template-columns: 72px minmax(0, 1fr) auto; gap: 2px 8px; }
  .row.bare { grid-template-columns: minmax(0, 1fr) auto; }
  .row > .note, .write > code { grid-column: 2 / -1; }
  .row > .end { grid-area: 1 / -2; }
  .bare > .note { grid-column: 1 / -1; }
  .write > .end { grid-area: 3 / 2 / auto / -1; }
  .more { padding-left: 12px; }
}
`;

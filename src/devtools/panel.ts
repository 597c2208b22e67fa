import { type Child, h, patch } from '../ui/dom.js';
import { download } from './report.js';
import { cacheView } from './views/cache.js';
import { limitsView } from './views/limits.js';
import { outboxView } from './views/outbox.js';
import { requestsView } from './views/requests.js';
import { type Bench, button, empty, type View } from './views/view.js';

const REFRESH_MS = 200;
const TICK_MS = 1000;

export interface Panel {
  /** Something may have changed. It costs nothing while the panel cannot be seen. */
  refresh(): void;
  /** Drops what was loaded, for another user has come. */
  forget(): void;
}

interface PanelOptions extends Pick<Bench, 'hf' | 'recording' | 'redact'> {
  floating: boolean;
  report(): Promise<string>;
}

export function createPanel(root: ShadowRoot, { floating, report, ...sources }: PanelOptions): Panel {
  const bench: Bench = { ...sources, redraw, act };
  const views = [requestsView, cacheView, outboxView, limitsView].map((create) => create(bench));
  const loaded = new Map<View, true | string>();
  let current = views[0] as View;
  let open = !floating;
  let message = '';
  let due = false;
  let tick: ReturnType<typeof setTimeout> | undefined;

  const focus = (selector: string): void => root.querySelector<HTMLElement>(selector)?.focus();
  const visible = (): boolean => open && root.host.isConnected && !document.hidden;

  async function update(): Promise<void> {
    if (!visible()) return;
    const view = current;
    clearTimeout(tick);
    try {
      if (await view.load?.()) tick = setTimeout(refresh, TICK_MS);
      loaded.set(view, true);
    } catch (error) {
      loaded.set(view, sources.redact((error as Error).message));
    }
    redraw();
  }

  function refresh(): void {
    if (due || !visible()) return;
    due = true;
    setTimeout(() => {
      due = false;
      update();
    }, REFRESH_MS);
  }

  async function act(work: () => Promise<unknown>, done: string): Promise<void> {
    message = await work().then(
      () => done,
      (error) => sources.redact(error.message),
    );
    await update();
  }

  function select(view: View): void {
    current = view;
    message = '';
    redraw();
    focus('[aria-selected=true], .launcher');
    update();
  }

  function toggle(): void {
    open = !open;
    select(current);
  }

  function onTabKey(event: KeyboardEvent): void {
    const at = views.indexOf(current);
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    select(views.at(to % views.length) as View);
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Escape' && floating && open) toggle();
    // Outside the shadow root, typing in the filter would look like the app's keyboard shortcuts.
    if (event.target instanceof HTMLInputElement) event.stopPropagation();
  }

  function tab(view: View): HTMLElement {
    const selected = view === current;
    const attributes = {
      role: 'tab',
      id: view.title,
      'aria-selected': `${selected}`,
      tabindex: selected ? '0' : '-1',
    };
    return button(view.title, () => select(view), attributes);
  }

  function content(): Child[] {
    const state = current.load ? loaded.get(current) : true;
    return state === true ? current.draw() : [empty(state ?? 'Asking the worker…')];
  }

  function opened(): Child[] {
    const header = h(
      'div',
      { class: 'header' },
      h('h2', {}, 'Holdfast'),
      h('div', { role: 'tablist', 'aria-label': 'Inspector', onkeydown: onTabKey }, ...views.map(tab)),
      button('Export', () =>
        act(() => report().then(download), 'Exported. Read the file before you share it.'),
      ),
      floating && button('Close', toggle),
    );
    const body = {
      role: 'tabpanel',
      tabindex: 0,
      'aria-labelledby': current.title,
      'data-key': current.title,
    };
    return [header, h('div', body, ...content()), h('p', { role: 'status' }, message)];
  }

  function redraw(): void {
    const focused = root.activeElement;
    const attributes = {
      'aria-label': 'Holdfast inspector',
      class: `${floating ? 'floating' : 'inline'} ${open ? 'open' : ''}`,
      onkeydown,
    };
    const launcher = (): HTMLElement =>
      button('Holdfast', toggle, { class: 'launcher', 'aria-label': 'Open the Holdfast inspector' });
    const section = h('section', attributes, ...(open ? opened() : [launcher()]));
    // The spacer lets the end of the page scroll out from under the panel.
    patch(root, h('div', {}, section, floating && open && h('div', { class: 'spacer' })));
    if (focused && !root.activeElement) focus('[role=tabpanel]');
  }

  redraw();
  return {
    refresh,
    forget() {
      loaded.clear();
      message = '';
      redraw();
    },
  };
}

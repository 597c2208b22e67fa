import type { Holdfast } from '../page/holdfast.js';
import { addStyles } from '../ui/add-styles.js';
import { runPanel } from './panel.js';
import { notePasswordFields } from './password-fields.js';
import { STYLES } from './view/styles.js';
import { createVoice, parseWords, type StatusWords } from './words.js';

export const TAG = 'holdfast-status';

/**
 * `<holdfast-status>`.
 *
 * @example
 * document.querySelector('holdfast-status')?.setAttribute('words', '{ "hide": "Masquer" }');
 */
export interface StatusElement extends HTMLElement {
  /** Its texts. The attribute of the same name holds them as JSON. */
  words: StatusWords;
}

/** What the elements of a page share. */
export interface Source {
  hf?: Holdfast;
  words?: StatusWords;
  /** The elements that are in the document, each with the function that starts it afresh. */
  connected: Map<Element, () => void>;
  /** An element has come or gone. */
  onMove?: () => void;
}

/** The class is made here and not on import, because a server that renders pages has no `HTMLElement`. */
export function defineElement(source: Source): void {
  if (customElements.get(TAG)) return;

  class HoldfastStatus extends HTMLElement implements StatusElement {
    // A static field would be built into a static block, which Safari cannot parse before 16.4.
    static get observedAttributes(): string[] {
      return ['words', 'lang'];
    }

    #root = this.attachShadow({ mode: 'open' });
    #words: StatusWords = {};
    #running?: AbortController;
    #redraw?: () => void;

    get words(): StatusWords {
      return this.#words;
    }

    // Frameworks hand an attribute's string to the property of the same name.
    set words(words: StatusWords | string | undefined) {
      this.setAttribute('words', typeof words === 'string' ? words : JSON.stringify(words ?? {}));
    }

    attributeChangedCallback(name: string, _old: unknown, json: string | null): void {
      // The browser reports what this throws, and the element goes on with the words that it had.
      if (name === 'words') this.#words = parseWords(json || '{}');
      this.#redraw?.();
    }

    connectedCallback(): void {
      // A property that was set before the element was defined hides the accessor.
      if (Object.hasOwn(this, 'words')) {
        const { words } = this;
        Reflect.deleteProperty(this, 'words');
        this.words = words;
      }
      source.connected.set(this, () => this.#restart());
      this.#restart();
      source.onMove?.();
    }

    disconnectedCallback(): void {
      source.connected.delete(this);
      this.#restart();
      source.onMove?.();
    }

    #restart(): void {
      this.#running?.abort();
      this.#redraw = undefined;
      this.#root.replaceChildren();
      if (!this.isConnected) return;
      addStyles(this.#root, STYLES);
      this.#running = new AbortController();
      const { signal } = this.#running;
      for (const type of ['change', 'submit'])
        addEventListener(type, notePasswordFields, { capture: true, signal });
      const voice = () =>
        createVoice({ ...source.words, ...this.#words }, this.closest('[lang]')?.getAttribute('lang') ?? '');
      if (source.hf) this.#redraw = runPanel(this.#root, source.hf, voice, signal);
    }
  }
  customElements.define(TAG, HoldfastStatus);
}

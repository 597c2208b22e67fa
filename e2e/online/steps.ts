export type BodyKind = 'none' | 'json' | 'fields' | 'multipart' | 'bytes' | 'large';

export interface FetchStep {
  do: 'fetch';
  url: string;
  init?: RequestInit;
  body?: BodyKind;
  /** `in-parts` needs the first part before the server sends the second. The default is to read it whole. */
  read?: 'in-parts' | 'abort-body' | 'abort-head';
}

/** One thing that a page does. In a URL, `{other}` stands for a second origin. */
export type Step =
  | FetchStep
  | { do: 'together'; steps: FetchStep[] }
  | { do: 'xhr'; method: string; url: string; body: BodyKind; login?: [user: string, password: string] }
  | { do: 'beacon'; url: string }
  | { do: 'element'; tag: 'img' | 'script' | 'iframe' | 'audio'; url: string; crossOrigin?: string }
  | { do: 'worker'; url: string }
  | { do: 'cookie'; language: string }
  | { do: 'clock'; byMs: number }
  | { do: 'link' | 'push'; url: string }
  | { do: 'form'; method: string; url: string; enctype: string }
  | { do: 'reload' }
  | { do: 'back'; to: string };

export interface Session {
  seed: number;
  /** The whole site asks for Basic credentials. */
  basicAuth: boolean;
  /** The site sends COOP and COEP. */
  isolated: boolean;
  steps: Step[];
}

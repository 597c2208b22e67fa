/** A request as an adapter sees it. */
export interface AdapterRequest {
  method: string;
  url: string;
  headers: Headers;
  body: ArrayBuffer | undefined;
  /** Whether the browser sent it in order to show the answer, as it does a form. */
  navigation: boolean;
  /** The URL of the page on which it was made, as far as its referrer tells. */
  page: string | undefined;
  /** Whose it is, if the app names its users. */
  user: string | undefined;
}

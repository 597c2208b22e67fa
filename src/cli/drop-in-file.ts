/** Whether a script is some version of holdfast.js. They all begin alike. */
export function isDropIn(script: string): boolean {
  return script.startsWith('/*! holdfast-sw ');
}

/** Gives a shadow root its style sheet. Call it again after emptying the root. */
export function addStyles(root: ShadowRoot, css: string): void {
  // Content-Security-Policy does not restrict a constructed sheet, as it does a <style>. Safari has them from 16.4.
  if (root.adoptedStyleSheets) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(css);
    root.adoptedStyleSheets = [sheet];
  } else {
    root.append(Object.assign(document.createElement('style'), { textContent: css }));
  }
}

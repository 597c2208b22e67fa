export type Child = Node | string | false | undefined;

const HANDLERS = ['onclick', 'onkeydown', 'oninput'] as const;

type Attributes = Record<string, string | number | undefined | ((event: never) => void)>;

/** Makes an element. A string child becomes a text node, so no text is ever parsed as markup. */
export function h(tag: string, attributes: Attributes = {}, ...children: Child[]): HTMLElement {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') Object.assign(element, { [name]: value });
    else if (value !== undefined) element.setAttribute(name, `${value}`);
  }
  element.append(...children.filter((child): child is Node | string => !!child));
  return element;
}

function keyed(parent: Node): Map<string, ChildNode> {
  const seen = new Map<string, number>();
  // A shadow root's <style> is not part of what is drawn.
  const drawn = [...parent.childNodes].filter(({ nodeName }) => nodeName !== 'STYLE');
  return new Map(
    drawn.map((node) => {
      const kind = `${node.nodeName} ${(node as HTMLElement).dataset?.key ?? ''}`;
      seen.set(kind, (seen.get(kind) ?? 0) + 1);
      return [`${kind} ${seen.get(kind)}`, node];
    }),
  );
}

function patchNode(shown: Node, wanted: Node): void {
  if (!(shown instanceof HTMLElement && wanted instanceof HTMLElement)) {
    if (shown.nodeValue !== wanted.nodeValue) shown.nodeValue = wanted.nodeValue;
    return;
  }
  for (const name of shown.getAttributeNames()) {
    // Whether a <details> is open is the user's choice.
    if (name !== 'open' && !wanted.hasAttribute(name)) shown.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (name !== 'open' && shown.getAttribute(name) !== value) shown.setAttribute(name, value);
  }
  for (const name of HANDLERS) Object.assign(shown, { [name]: wanted[name] });
  patch(shown, wanted);
}

/**
 * Gives `shown` the children of `wanted`, keeping each node that has the same tag and `data-key`. So focus,
 * selection and scrolling outlast a live update.
 */
export function patch(shown: Node, wanted: Node): void {
  const [have, want] = [keyed(shown), keyed(wanted)];
  for (const [key, node] of have) if (!want.has(key)) node.remove();
  let place = shown.firstChild;
  for (const [key, node] of want) {
    const kept = have.get(key);
    if (kept) patchNode(kept, node);
    if (kept && kept === place) place = kept.nextSibling;
    else shown.insertBefore(kept ?? node, place);
  }
}

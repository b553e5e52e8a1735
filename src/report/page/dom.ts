import { printable } from '../../secrets/printable.ts';

export type Child = Node | string | false | undefined | readonly Child[];
type Attributes = Readonly<Record<string, string | boolean | undefined>>;

/** Every string becomes a text node. Nothing on this page is ever parsed as markup. */
export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes | string = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(typeof attributes === 'string' ? { class: attributes } : attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : value);
  }
  return fill(element, children);
}

export function fill<E extends Element>(element: E, ...children: Child[]): E {
  const add = (child: Child): void => {
    if (typeof child === 'string') element.append(printable(child));
    else if (child instanceof Node) element.append(child);
    else if (child) child.forEach(add);
  };
  element.replaceChildren();
  add(children);
  return element;
}

export function button(
  attributes: Attributes,
  onClick: (self: HTMLButtonElement) => void,
  ...children: Child[]
): HTMLButtonElement {
  const element = h('button', { type: 'button', ...attributes }, children);
  element.addEventListener('click', () => onClick(element));
  return element;
}

/** Its content is made when it is first opened. */
export function disclosure(className: string, summary: Child, content: () => Child, open = false): HTMLDetailsElement {
  const details = h('details', { class: className, open }, h('summary', {}, summary));
  const render = (): void => details.append(h('div', 'content', content()));
  if (open) render();
  else details.addEventListener('toggle', render, { once: true });
  return details;
}

export function copyable(command: string): HTMLElement {
  const code = h('code', {}, command);
  const copy = async (self: HTMLButtonElement): Promise<void> => {
    getSelection()?.selectAllChildren(code);
    // A page served over plain HTTP has no clipboard, and then the selection must do.
    const isCopied = await navigator.clipboard?.writeText(command).then(
      () => true,
      () => false,
    );
    self.textContent = isCopied ? 'Copied' : 'Selected';
  };
  return h('div', 'command', code, button({}, copy, 'Copy'));
}

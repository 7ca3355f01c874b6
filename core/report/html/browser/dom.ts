/** Elements and controls. Strings only ever become text nodes. */

type Child = Node | string | false | undefined;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], 'style'>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== false && child !== undefined));
  return node;
}

export const box = (className: string, ...children: Child[]) => element('div', { className }, ...children);

export const note = (text: string) => element('p', { className: 'note' }, text);

/** A labelled menu. `onChange` gets the index of the choice. */
export function menu(label: string, choices: readonly string[], chosen: number, onChange: (index: number) => void) {
  const select = element('select', { ariaLabel: label, onchange: () => onChange(select.selectedIndex) });
  for (const choice of choices) select.append(element('option', {}, choice));
  select.selectedIndex = chosen;
  return element('label', { className: 'menu' }, element('span', {}, label), select);
}

export function checkbox(label: Child[], checked: boolean, onChange: (checked: boolean) => void) {
  const input = element('input', { type: 'checkbox', checked, onchange: () => onChange(input.checked) });
  return element('label', { className: 'check' }, input, ...label);
}

export const button = (text: string, onclick: () => void, ariaLabel = text) =>
  element('button', { type: 'button', onclick, ariaLabel }, text);

export function swatch(background: string, className = 'swatch'): HTMLElement {
  const node = element('span', { className });
  node.style.background = background;
  return node;
}

export function download(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Undoes base64 and gzip. */
export function inflate(base64: string): Response {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip')));
}

export const embedded = (id: string) => document.getElementById(id)?.textContent ?? '';

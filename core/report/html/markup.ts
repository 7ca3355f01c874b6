/** HTML in which whatever is interpolated stays text, unless it is itself `Markup`. */
import type { Table } from '../table.js';

export class Markup {
  constructor(readonly source: string) {}
}

type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(render).join('');
  if (content === false || content === undefined) return '';
  return String(content).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

export function html(strings: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(strings.map((text, i) => text + render(contents[i])).join(''));
}

export function notesMarkup(notes: readonly string[]): Markup {
  return html`${notes.length > 0 && html`<ul class="notes">${notes.map((note) => html`<li>${note}</li>`)}</ul>`}`;
}

export function tableMarkup({ title, header, rows, numeric, notes }: Table): Markup {
  const cell = (text: string, column: number) => {
    if (numeric[column]) return html`<td class="number">${text.replace(/-(?=\d)/g, '−')}</td>`;
    if (header[column] !== 'verdict') return html`<td>${text}</td>`;
    return html`<td><span class="verdict" data-verdict="${text}">${text}</span></td>`;
  };
  const heading = (text: string, column: number) =>
    html`<th scope="col" class="${numeric[column] ? 'number' : 'text'}">${text}</th>`;
  return html`<div class="table"><table>
<caption>${title}</caption>
<thead><tr>${header.map(heading)}</tr></thead>
<tbody>
${rows.map((cells) => html`<tr>${cells.map(cell)}</tr>\n`)}</tbody>
</table></div>${notesMarkup(notes)}`;
}

import type { Table } from '../../table.js';
import { box, element, note } from './dom.js';
import { trueMinus } from './theme.js';

/** The table and its notes. */
export function tableElements({ header, rows, numeric, notes }: Table, caption?: string): HTMLElement[] {
  const line = (tag: 'th' | 'td', cells: readonly string[]) =>
    element(
      'tr',
      {},
      ...cells.map((text, i) =>
        element(tag, numeric[i] ? { className: 'number' } : {}, numeric[i] && tag === 'td' ? trueMinus(text) : text),
      ),
    );
  const body = element('tbody');
  for (const cells of rows) body.append(line('td', cells));
  const head = element('thead', {}, line('th', header));
  const table = element('table', {}, caption !== undefined && element('caption', {}, caption), head, body);
  return [box('table', table), ...notes.map(note)];
}

/** Built when first opened, since an experiment may have thousands of inputs. */
export function foldedTable(table: Table): HTMLElement {
  const details = element('details', {}, element('summary', {}, table.title));
  details.addEventListener('toggle', () => details.append(...tableElements(table)), { once: true });
  return details;
}

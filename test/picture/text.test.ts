import { expect, test } from 'vitest';
import { readTextFile } from '../../core/picture/text.js';
import { scratch } from './files.js';

const file = scratch();
const text = '{\n  name: "café 日本 🙂",\n}\n';
const utf16 = (content) => Buffer.from(content, 'utf16le');

test.each([
  ['UTF-8 with a mark', `\ufeff${text}`],
  ['CRLF', text.replaceAll('\n', '\r\n')],
  ['CR', text.replaceAll('\n', '\r')],
  ['UTF-16 LE', utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16 BE', utf16(`\ufeff${text}`).swap16()],
  ['UTF-16 LE without a mark', utf16(text)],
  ['UTF-16 BE without a mark', utf16(text).swap16()],
])('%s reads as the clean file does', (_, content) => expect(readTextFile(file('a', content))).toBe(text));

test('a legacy code page is refused by line, unless the caller allows it', () => {
  const path = file('a', Buffer.from('one\r\ncafé\r\n', 'latin1'));
  expect(() => readTextFile(path)).toThrow(/line 2 is not UTF-8/);
  expect(readTextFile(path, { allowLegacy: true })).toBe('one\ncafé\n');
});

test.each([
  ['a workbook', Buffer.from('PK\x03\x04rest')],
  ['not UTF-8 or UTF-16', Buffer.from('fffe000061000000', 'hex')],
  ['ends within a character', utf16('\ufeffab').subarray(0, -1)],
  ['larger than the limit of 100 bytes', 'a'.repeat(101)],
])('refused: %s', (cause, content) => expect(() => readTextFile(file('a', content), { maxBytes: 100 })).toThrow(cause));

test('a missing file and a folder are named', () => {
  expect(() => readTextFile(file('absent'))).toThrow('absent: no such file');
  expect(() => readTextFile(file(''))).toThrow('this is a folder');
});

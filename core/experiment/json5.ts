import JSON5 from 'json5';
import { InputError } from '../errors.js';
import { readTextFile } from '../picture/text.js';

export const MAX_CONFIG_LENGTH = 1 << 20;
export const MAX_CONFIG_DEPTH = 32;

/** Comments, strings, punctuation and bare words. */
const TOKEN = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*'|[{}[\]:,]|[^\s{}[\]:,'"/]+/g;

/** The code fence that comes along when an example is copied from Markdown. */
const FENCE = /^(\s*)(```+|~~~+)[ \t]*\w*[ \t]*(\n[\s\S]*\n)[ \t]*\2\s*$/;

/** A file in a legacy code page is read too, if only its comments depend on which one. */
export function readJson5File(path: string): unknown {
  const isOnlyInComments = (text: string) =>
    [...text.matchAll(TOKEN)].every(([token]) => token[0] === '/' || !token.includes('\ufffd'));
  return parseJson5(readTextFile(path, { maxBytes: 4 * MAX_CONFIG_LENGTH, canLose: isOnlyInComments }), path);
}

/** Parses JSON5 or JSON. Faults are reported as `where:line:column: cause`. */
export function parseJson5(text: string, where: string): unknown {
  if (text.length > MAX_CONFIG_LENGTH) {
    throw new InputError(`${where}: too long: the limit is ${MAX_CONFIG_LENGTH} characters`);
  }
  if (text.trim() === '') throw new InputError(`${where}: the file is empty`);
  const lines = text.replace(/\r\n?/g, '\n').replace(FENCE, '$1$3');
  let value: unknown;
  try {
    value = JSON5.parse(lines);
  } catch (error) {
    const { message, lineNumber, columnNumber } = error as SyntaxError & { lineNumber: number; columnNumber: number };
    const cause = message.replace(/^JSON5: | at \d+:\d+$/g, '');
    throw new InputError(`${where}:${lineNumber}:${columnNumber}: ${cause}${hint(cause, lines, lineNumber)}`);
  }
  checkTokens(lines, where);
  return value;
}

function hint(cause: string, text: string, lineNumber: number): string {
  if (/[“”‘’]/.test(cause)) return '; use straight quotes';
  if (cause.includes("'#'")) return '; a comment starts with //';
  if (cause.includes("'='")) return '; write key: value';
  if (cause.includes("'-'")) return '; a key with a hyphen needs quotes';
  return text.split('\n')[lineNumber - 1]?.includes('\\') ? '; in a path, write / or \\\\ for a backslash' : '';
}

/** Refuses what the parser accepts in silence: a repeated key, a backslash that it would swallow, deep nesting. */
function checkTokens(text: string, where: string): void {
  const fail = (offset: number, cause: string): never => {
    const before = text.slice(0, offset).split('\n');
    throw new InputError(`${where}:${before.length}:${before[before.length - 1].length + 1}: ${cause}`);
  };
  const scopes: Set<string>[] = [];
  let previous = { token: '', index: 0 };
  let key = '';
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token[0] === '/') continue;
    if (token === '{' || token === '[') {
      if (scopes.push(new Set()) > MAX_CONFIG_DEPTH) fail(index, `nested more than ${MAX_CONFIG_DEPTH} deep`);
    } else if (token === '}' || token === ']') {
      scopes.pop();
    } else if (token === ':') {
      [key] = Object.keys(JSON5.parse(`{${previous.token}:0}`));
      const keys = scopes[scopes.length - 1];
      if (key === '__proto__') fail(previous.index, 'the key "__proto__" is not allowed');
      if (keys.has(key)) fail(previous.index, `the key "${key}" is given twice`);
      keys.add(key);
    } else if (key !== 'description') {
      // 'pictures\brick.png' would be read with a backspace in it, and 'pictures\*.png' as 'pictures*.png'.
      for (const sequence of token.matchAll(/\\([\s\S])/g)) {
        if (/[\\'"/u\n]/.test(sequence[1])) continue;
        fail(index + sequence.index, `"${sequence[0]}" is read as an escape; in a path, write / or \\\\`);
      }
    }
    previous = { token, index };
  }
}

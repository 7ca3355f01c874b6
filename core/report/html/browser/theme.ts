/** Colours and the spelling of numbers. */
import { signed } from '../../numbers.js';

export const INK = '#1c2330';
export const MUTED = '#5c6675';
export const FONT = 'Helvetica Neue, Helvetica, Arial, Liberation Sans, sans-serif';

/** Okabe and Ito's colours, which stay apart for the colour-blind, and two more. */
export const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#6f4fa8', '#8c6d31'];

/** Shapes keep variants apart in grey print. */
const SYMBOLS = ['square', 'triangle', 'diamond', 'cross', 'star', 'wye', 'hexagon'] as const;

export interface Look {
  readonly colour: string;
  readonly symbol: (typeof SYMBOLS)[number] | 'circle';
}

/** By a variant's place in the experiment; the anchor is first. */
export function lookOf(index: number): Look {
  if (index <= 0) return { colour: INK, symbol: 'circle' };
  return { colour: PALETTE[(index - 1) % PALETTE.length], symbol: SYMBOLS[(index - 1) % SYMBOLS.length] };
}

export const trueMinus = (text: string) => text.replace(/-(?=\d)/g, '−');

export const percent = (value: number) => trueMinus(`${signed(value, 2)}%`);

export const tickText = (value: number) => trueMinus(String(Number(value.toPrecision(6))));

export function shorten(text: string, most: number): string {
  const characters = [...text];
  if (characters.length <= most) return text;
  const tail = most >> 1;
  return `${characters.slice(0, most - tail - 1).join('')}…${characters.slice(-tail).join('')}`;
}

/** Near enough for laying out 12-pixel labels. */
export const textWidth = (text: string) => 6.4 * text.length;

// The coded part of a window round a block is a staircase, which is scanned step by step.
import type { Block, PlaneView } from 'intralab/plugin';
import type { Matcher, Rectangle } from './matcher.js';

/** Whether a sample is available is the same throughout a cell of this side. */
const CELL = 4;
/** A slice may start at any multiple of this. */
const SMALLEST_CTU = 16;

/** The luma samples that a match may cover, if they are coded. Its edges are multiples of 4, and the far ones lie outside it. */
export interface Window {
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
  leftAt(y: number): number;
}

/** For each row of cells, where its coded samples start and end. */
const starts: number[] = [];
const ends: number[] = [];

function surveyRow(block: Block, window: Window, row: number): void {
  const y = window.top + CELL * row;
  let start = window.leftAt(y);
  while (start < window.right && !block.isAvailable(start, y)) start = (start | (SMALLEST_CTU - 1)) + 1;
  starts[row] = ends[row] = start;
  if (start >= window.right) return;
  // Most rows end where the one above does.
  const guess = row > 0 ? ends[row - 1] : window.right;
  let [coded, uncoded] = [start, window.right];
  if (guess > start && block.isAvailable(guess - CELL, y)) {
    coded = guess - CELL;
    if (guess < uncoded && !block.isAvailable(guess, y)) uncoded = guess;
  }
  while (uncoded - coded > CELL) {
    const middle = ((coded + uncoded) >> 1) & -CELL;
    if (block.isAvailable(middle, y)) coded = middle;
    else uncoded = middle;
  }
  ends[row] = uncoded;
}

/** Scans every place where a rectangle, with a `border` above it and left of it, lies on coded samples of the window. */
export function scanWindow(
  matcher: Matcher,
  plane: PlaneView,
  block: Block,
  rectangle: Rectangle,
  window: Window,
  border: number,
): void {
  const { x, y, width, height } = rectangle;
  const { top, bottom } = window;
  for (let row = 0; top + CELL * row < bottom; row++) surveyRow(block, window, row);
  let [stepLeft, stepRight, stepBottom] = [0, -1, 0];
  for (let row = bottom - height; row >= top + border - 1; row--) {
    const first = (row - border - top) >> 2;
    const last = (row + height - 1 - top) >> 2;
    const left = first < 0 ? 0 : Math.max(starts[first], starts[last]) + border;
    const right = first < 0 ? -1 : Math.min(ends[first], ends[last]) - width;
    if (left === stepLeft && right === stepRight) continue;
    if (stepLeft <= stepRight) matcher.scan(plane, rectangle, stepLeft - x, row + 1 - y, stepRight - x, stepBottom - y);
    [stepLeft, stepRight, stepBottom] = [left, right, row];
  }
}

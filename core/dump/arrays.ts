import type { PlaneView } from '../plugin/block.js';

/** Gives each name a number, in the order in which they are met. */
export class Numbering {
  readonly names: string[] = [];

  of(name: string): number {
    const known = this.names.indexOf(name);
    return known >= 0 ? known : this.names.push(name) - 1;
  }
}

/** A rectangle of a plane, with its rows packed. */
export function cut(plane: PlaneView, x: number, y: number, width: number, height: number): Uint16Array {
  const out = new Uint16Array(width * height);
  for (let row = 0, at = plane.origin + y * plane.stride + x; row < height; row++, at += plane.stride) {
    out.set(plane.samples.subarray(at, at + width), row * width);
  }
  return out;
}

export interface Cost {
  readonly time: number;
  readonly rate: number;
}

/** The points that no other beats in one of time and rate without losing in the other, from the fastest. */
export function paretoFront<Point extends Cost>(points: readonly Point[]): Point[] {
  const front: Point[] = [];
  for (const point of points.toSorted((a, b) => a.time - b.time || a.rate - b.rate)) {
    const best = front.at(-1);
    if (!best || point.rate < best.rate || (point.rate === best.rate && point.time === best.time)) front.push(point);
  }
  return front;
}

import { createPicture, type Picture, type VideoFormat } from '../../picture/picture.js';

const TILE_SIDE = 64;

/** For each of `length` positions, its place among `whole`: tiles in order, with even gaps between them. */
function spread(length: number, whole: number, tileSide: number): number[] {
  const tiles = Math.ceil(length / tileSide);
  return Array.from(
    { length },
    (_, i) => i + Math.floor(((Math.floor(i / tileSide) + 0.5) * (whole - length)) / tiles),
  );
}

/** A smaller picture of tiles from all over `picture`. A plain crop might hold only its sky, or only its detail. */
export function patchwork(picture: Picture, format: VideoFormat): Picture {
  const sample = createPicture(format);
  for (const [index, { width, height, samples }] of sample.planes.entries()) {
    const from = picture.planes[index];
    const tileSide = index > 0 && format.chroma === '420' ? TILE_SIDE / 2 : TILE_SIDE;
    const [columns, rows] = [spread(width, from.width, tileSide), spread(height, from.height, tileSide)];
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) samples[y * width + x] = from.samples[rows[y] * from.width + columns[x]];
    }
  }
  return sample;
}

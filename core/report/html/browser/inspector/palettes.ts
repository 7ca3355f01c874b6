/** A block has a palette if its data has `colours`: each Y alone, Cb and Cr alone, or all three. */
import type { TracedBlock } from '../../../../codec/trace.js';
import { pictureToRaster } from '../../../../picture/colour.js';
import type { VideoFormat } from '../../../../picture/picture.js';
import { swatch } from '../dom.js';

export type Colour = readonly number[];

const isColour = (value: unknown): value is Colour =>
  Array.isArray(value) && value.length >= 1 && value.length <= 3 && value.every(Number.isInteger);

/** The colours, and the rest of the data as text. */
export function paletteOf({ data }: TracedBlock): { colours: readonly Colour[]; rest: string } | undefined {
  if (!data?.startsWith('{"colours":') || !data.endsWith('}')) return undefined;
  const { colours, ...rest } = JSON.parse(data);
  return Array.isArray(colours) && colours.every(isColour) ? { colours, rest: JSON.stringify(rest) } : undefined;
}

/** Planes that a colour lacks are shown at their middle. */
export function paletteSwatch(colour: Colour, format: VideoFormat): HTMLElement {
  const middle = 1 << (format.bitDepth - 1);
  const whole = colour.length === 2 ? [middle, ...colour] : [...colour, middle, middle].slice(0, 3);
  const planes = whole.map((sample) => ({ width: 1, height: 1, samples: Uint16Array.of(sample) }));
  const { samples, max } = pictureToRaster({ planes }, { ...format, width: 1, height: 1, chroma: '444' });
  const shown = swatch(`rgb(${Array.from(samples, (sample) => Math.round((255 * sample) / max)).join(' ')})`);
  shown.title = colour.join(', ');
  return shown;
}

/** One side of the inspector: a heading, the canvas, the key, and the facts of the block under the pointer. */
import type { TracedBlock } from '../../../../codec/trace.js';
import { box, element, note } from '../dom.js';
import { type Frame, samplesAt } from './frames.js';
import { paletteOf, paletteSwatch } from './palettes.js';

export class Pane {
  readonly canvas = element('canvas', { tabIndex: 0, role: 'img' });
  private readonly heading = box('heading');
  private readonly standard = note('');
  private readonly legend = box('legend');
  private readonly facts = element('dl');
  readonly root = box('pane', this.heading, this.canvas, this.legend, this.facts, this.standard);

  show({ data }: Frame, chooser: HTMLElement, legend: readonly HTMLElement[]): void {
    const { width, height } = data.format;
    const rate = `QP ${data.qp} · ${data.bits.toLocaleString('en')} bits · ${(data.bits / (width * height)).toFixed(3)} bpp`;
    this.heading.replaceChildren(chooser, element('span', {}, rate));
    this.standard.textContent = `The stream is ${data.standard}.`;
    this.legend.replaceChildren(...legend);
    this.canvas.ariaLabel = `${data.name}: ${data.scene}`;
    this.canvas.style.aspectRatio = String(Math.max(0.9, Math.min(2, width / height)));
  }

  describe(frame: Frame, block: TracedBlock | undefined, position: readonly [number, number] | undefined): void {
    const count = block?.transforms.length;
    const palette = block && paletteOf(block);
    const swatches = palette?.colours.map((colour) => paletteSwatch(colour, frame.data.format));
    const facts = {
      Block:
        block &&
        `${block.width}×${block.height} at ${block.x}, ${block.y}; ${count} transform${count === 1 ? '' : 's'}`,
      Mode: block && [...new Set([block.predictor, block.mode]), palette?.rest ?? block.data ?? []].flat().join(' '),
      ...(swatches && { Palette: element('span', { className: 'palette' }, ...swatches) }),
      Tools: block && [...block.tools, ...Object.keys(block.filtered ?? {})].join(', '),
      Bits: block?.bits.toFixed(1),
      Sample: position && `${samplesAt(frame, ...position).join(', ')} at ${position.join(', ')}`,
    };
    this.facts.replaceChildren(
      ...Object.entries(facts).flatMap(([term, text]) => [element('dt', {}, term), element('dd', {}, text ?? '–')]),
    );
  }
}

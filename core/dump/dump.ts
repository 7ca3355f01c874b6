// Encodes pictures, and writes what the codec saw and chose as arrays. `docs/dump.md` lists them.
import type { DependencyContainer } from 'tsyringe';
import { Frame } from '../codec/frame.js';
import type { CodecConfig } from '../codec/setup.js';
import { decodeStream } from '../decoder/decoder.js';
import { Encoder } from '../encoder/encoder.js';
import type { Watcher } from '../encoder/watch.js';
import { Workspace } from '../encoder/workspace.js';
import { type Picture, planeSizes, type VideoFormat } from '../picture/picture.js';
import type { PlaneView } from '../plugin/block.js';
import type { PluginRegistry } from '../plugin/registry.js';
import { cut, Numbering } from './arrays.js';
import { BlockRows } from './blocks.js';
import { NpzWriter } from './npz.js';
import { PartitionRows } from './partitions.js';
import { PLANE_NAMES, Selection, type SelectionOptions } from './selection.js';

/** One frame at one QP. */
export interface DumpedPicture {
  readonly name: string;
  readonly frame: number;
  readonly qp: number;
  readonly format: VideoFormat;
  readonly picture: Picture;
}

function viewsOf({ planes }: Picture): PlaneView[] {
  return planes.map(({ samples, width }) => ({ samples, origin: 0, stride: width }));
}

export class Dump {
  private readonly npz: NpzWriter;
  private readonly selection: Selection;
  private readonly names: string[] = [];
  private readonly modes = new Numbering();
  private readonly splits = new Numbering();
  private readonly filters = new Numbering();
  private readonly partitions: PartitionRows;
  private blockCount = 0;

  /** The arrays wait in a temporary file in `folder`. */
  constructor(
    private readonly codec: CodecConfig,
    private readonly registry: PluginRegistry,
    options: SelectionOptions,
    folder: string,
  ) {
    this.npz = new NpzWriter(folder);
    this.selection = new Selection(options);
    this.partitions = new PartitionRows(this.npz, this.selection, this.splits);
  }

  get counts(): Record<string, number> {
    return { pictures: this.names.length, blocks: this.blockCount, nodes: this.partitions.count };
  }

  async add({ name, frame, qp, format, picture }: DumpedPicture): Promise<void> {
    const { codec, registry, npz, selection } = this;
    const index = this.names.push(name) - 1;
    let blocks: BlockRows | undefined;
    const watch = (services: DependencyContainer): Watcher => {
      if (selection.hasPart('blocks')) blocks = new BlockRows(services, npz, selection, this.modes, index);
      return this.watcher(services, index, format, blocks);
    };
    const encoder = new Encoder({ codec, registry, format, qp, watch });
    const coded = encoder.encode(picture);
    encoder.close();
    this.addPlanes(index, 'source', viewsOf(picture), format);
    this.addPlanes(index, 'decoded', viewsOf(coded.reconstruction), format);
    const facts = {
      frame,
      qp,
      width: format.width,
      height: format.height,
      bit_depth: format.bitDepth,
      bits: coded.bits,
    };
    for (const [key, value] of Object.entries(facts)) npz.column(`pictures/${key}`, 'int32').add(value);
    if (!blocks) return;
    for await (const decoded of decodeStream([encoder.stream([coded])], registry, { trace: 'blocks' })) {
      blocks.addBits(decoded.blocks ?? []);
    }
    this.blockCount += blocks.count;
  }

  /** The bytes of the NPZ file. */
  finish(): AsyncIterable<Uint8Array> {
    const { npz } = this;
    npz.addText('codec', JSON.stringify(this.codec));
    npz.addText('pictures/name', this.names);
    npz.addText('modes', this.modes.names);
    npz.addText('splits', this.splits.names);
    npz.addText('loop_filters', this.filters.names);
    return npz.finish();
  }

  close(): void {
    this.npz.close();
  }

  private watcher(services: DependencyContainer, index: number, format: VideoFormat, blocks?: BlockRows): Watcher {
    const partitions = this.selection.hasPart('partitions') ? this.partitions : undefined;
    const { source } = services.resolve(Workspace);
    const { planes } = services.resolve(Frame);
    return {
      tried: (...trial) => partitions?.note(...trial),
      decided: (root) => {
        blocks?.addTree(root);
        partitions?.addTree(root, index, source[0]);
      },
      filtering: (name) => {
        this.filters.of(name);
        this.addPlanes(index, `before/${name}`, planes, format);
      },
    };
  }

  /** The arrays under `filters/` hold the visible part of whole planes. */
  private addPlanes(index: number, stage: string, planes: readonly PlaneView[], format: VideoFormat): void {
    if (!this.selection.hasPart('filters')) return;
    for (const [plane, { width, height }] of planeSizes(format).entries()) {
      if (!this.selection.hasPlane(plane)) continue;
      const name = `filters/${index}/${stage}/${PLANE_NAMES[plane]}`;
      this.npz.addSamples(name, [height, width], cut(planes[plane], 0, 0, width, height));
    }
  }
}

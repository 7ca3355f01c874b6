/** Two codings of a picture side by side, under one camera and one set of overlays. */
import type { FrameData } from '../../data.js';
import { box, button, checkbox, element, embedded, menu, note } from '../dom.js';
import { Camera } from './camera.js';
import { drawPane, type Overlays, type Scene } from './draw.js';
import { type Fill, fillsFor } from './fills.js';
import { BACKDROPS, type Backdrop, blockAt, DIFFERENCE_GAIN, type Frame, loadFrame, paintBackdrop } from './frames.js';
import { Pane } from './pane.js';

const CHANNELS = ['luma', 'chroma'] as const;

const HELP =
  'Point at a block to read it. Drag to pan; double-click, or click and scroll, to zoom. Arrows point towards the ' +
  'reference samples, pink ones towards a copied block, and a ring marks a mode without a direction. ' +
  `Difference is luma less the other side's, × ${DIFFERENCE_GAIN}.`;

export async function startInspector(): Promise<void> {
  const all: FrameData[] = JSON.parse(embedded('frame-data'));
  const root = document.getElementById('inspector-view');
  if (root && all.length > 0) await new Inspector(root, all).load();
}

class Inspector {
  private readonly scenes: string[];
  private readonly panes: Pane[];
  private readonly camera = new Camera(() => this.redraw());
  private readonly controls = box('controls');
  private readonly zoomText = element('output');
  private readonly overlays: Overlays = { partitions: true, transforms: false, modes: false };

  private scene: string;
  /** The frame that each pane is asked to show, and those that it does. */
  private wanted: FrameData[];
  private frames: Frame[] = [];
  private fills: Fill[] = [];
  private fillLabel = 'Nothing';
  private backdrop: Backdrop = 'Colour';
  private channel: (typeof CHANNELS)[number] = 'luma';
  private pointer?: [number, number];
  private layers: Scene[] = [];
  private isDrawPending = false;

  constructor(
    private readonly root: HTMLElement,
    private readonly all: readonly FrameData[],
  ) {
    this.scenes = [...new Set(all.map(({ scene }) => scene))];
    [this.scene] = this.scenes;
    const sides = all.length > this.scenes.length ? [0, 1] : [0];
    this.wanted = sides.map((side) => this.candidates[side] ?? this.candidates[0]);
    this.panes = sides.map(() => new Pane());
    for (const { canvas } of this.panes) this.camera.attach(canvas, (position) => this.point(position));
    root.append(this.controls, box('panes', ...this.panes.map((pane) => pane.root)), note(HELP));
    new ResizeObserver(() => this.fit()).observe(this.panes[0].canvas);
  }

  private get candidates(): FrameData[] {
    return this.all.filter(({ scene }) => scene === this.scene);
  }

  async load(): Promise<void> {
    const { wanted } = this;
    this.root.ariaBusy = 'true';
    const frames = await Promise.all(
      wanted.map((data) => this.frames.find((one) => one.data === data) ?? loadFrame(data)),
    );
    if (wanted !== this.wanted) return;
    this.frames = frames;
    this.fills = fillsFor(frames);
    this.update();
  }

  /** Rebuilds all that depends on a choice, and gives the focus back to the control that made it. */
  private update(): void {
    const { frames, backdrop, overlays } = this;
    const focusable = () => [...this.root.querySelectorAll<HTMLElement>('select, input')];
    const focused = focusable().indexOf(document.activeElement as HTMLElement);
    const fill = this.fills.find(({ label }) => label === this.fillLabel) ?? this.fills[0];
    this.layers = frames.map((frame, side) => {
      const blocks = frame.blocks.filter(({ channel }) => channel === this.channel);
      this.panes[side].show(frame, this.frameChooser(side), fill.legend(blocks, frame));
      // Under coloured blocks the picture goes grey, so that every colour means what the key says.
      const isMuted = backdrop === 'Colour' && fill !== this.fills[0];
      const painted = paintBackdrop(frame, frames[1 - side] ?? frame, isMuted ? 'Luma' : backdrop);
      return { backdrop: painted, isBlank: backdrop === 'None', blocks, fill, overlays };
    });
    this.controls.replaceChildren(...this.menus(fill), ...this.switches());
    focusable()[focused]?.focus({ preventScroll: true });
    this.fit();
  }

  private frameChooser(side: number): HTMLElement {
    const { candidates } = this;
    const shown = this.frames[side].data;
    if (candidates.length <= this.panes.length) return element('strong', {}, shown.name);
    const names = candidates.map(({ name }) => name);
    return menu(side === 0 ? 'Left' : 'Right', names, candidates.indexOf(shown), (index) => {
      this.wanted = this.wanted.with(side, candidates[index]);
      void this.load();
    });
  }

  private chooseScene(index: number): void {
    this.scene = this.scenes[index];
    const { candidates } = this;
    this.wanted = this.wanted.map(
      ({ name }, side) => candidates.find((one) => one.name === name) ?? candidates[side] ?? candidates[0],
    );
    void this.load();
  }

  private menus(fill: Fill): HTMLElement[] {
    const choice = <T extends string>(label: string, choices: readonly T[], chosen: T, set: (choice: T) => void) =>
      menu(label, choices, choices.indexOf(chosen), (index) => {
        set(choices[index]);
        this.update();
      });
    const backdrops = BACKDROPS.filter((name) => name !== 'Difference' || this.panes.length > 1);
    const scenes = menu('Picture', this.scenes, this.scenes.indexOf(this.scene), (index) => this.chooseScene(index));
    return [
      ...(this.scenes.length > 1 ? [scenes] : []),
      choice('Show', backdrops, this.backdrop, (backdrop) => {
        this.backdrop = backdrop;
      }),
      choice('Blocks', CHANNELS, this.channel, (channel) => {
        this.channel = channel;
      }),
      choice(
        'Colour by',
        this.fills.map(({ label }) => label),
        fill.label,
        (label) => {
          this.fillLabel = label;
        },
      ),
    ];
  }

  private switches(): HTMLElement[] {
    const { overlays, camera } = this;
    const toggle = (label: string, key: keyof Overlays) =>
      checkbox([label], overlays[key], (checked) => {
        overlays[key] = checked;
        this.redraw();
      });
    return [
      box('group', toggle('Partitions', 'partitions'), toggle('Transforms', 'transforms'), toggle('Modes', 'modes')),
      box(
        'group zoom',
        button('−', () => camera.zoom(0.5), 'Zoom out'),
        this.zoomText,
        button('+', () => camera.zoom(2), 'Zoom in'),
        button('Fit', () => camera.zoom(0)),
      ),
    ];
  }

  private fit(): void {
    const { clientWidth: width, clientHeight: height } = this.panes[0].canvas;
    if (this.frames.length > 0 && width > 0) this.camera.resize(this.frames[0].data.format, { width, height });
  }

  private point([x, y]: [number, number]): void {
    this.pointer = [Math.floor(x), Math.floor(y)];
    this.redraw();
  }

  private redraw(): void {
    this.root.ariaBusy = 'true';
    if (this.isDrawPending) return;
    this.isDrawPending = true;
    requestAnimationFrame(() => {
      this.isDrawPending = false;
      this.zoomText.value = `${Math.round(100 * this.camera.scale)}%`;
      for (const [side, frame] of this.frames.entries()) this.drawSide(side, frame);
      this.root.ariaBusy = String(this.wanted.some((data, side) => data !== this.frames[side]?.data));
    });
  }

  private drawSide(side: number, frame: Frame): void {
    const [x, y] = this.pointer ?? [-1, -1];
    const { width, height } = frame.data.format;
    const position = x >= 0 && y >= 0 && x < width && y < height ? this.pointer : undefined;
    const pointed = position && blockAt(frame, this.channel, x, y);
    this.panes[side].describe(frame, pointed, position);
    drawPane(this.panes[side].canvas, this.camera, { ...this.layers[side], pointed });
  }
}

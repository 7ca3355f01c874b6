/** Draws one pane: the picture, then the overlays of the blocks in view. */
import type { TracedBlock } from '../../../../codec/trace.js';
import { FONT } from '../theme.js';
import type { Camera } from './camera.js';
import type { Fill } from './fills.js';
import { vectorOf } from './vectors.js';

export interface Overlays {
  partitions: boolean;
  transforms: boolean;
  /** A stroke along each direction, and the mode's name where there is room. */
  modes: boolean;
}

export interface Scene {
  readonly backdrop: HTMLCanvasElement;
  /** The backdrop is blank, so fills are solid and lines dark. */
  readonly isBlank: boolean;
  readonly blocks: readonly TracedBlock[];
  readonly fill: Fill;
  readonly overlays: Overlays;
  readonly pointed?: TracedBlock;
}

/** In device pixels. */
type Rectangle = [x: number, y: number, width: number, height: number];

const VECTOR_COLOUR = '#ff4fd8';

export function drawPane(canvas: HTMLCanvasElement, camera: Camera, scene: Scene): void {
  const ratio = window.devicePixelRatio;
  canvas.width = Math.round(canvas.clientWidth * ratio);
  canvas.height = Math.round(canvas.clientHeight * ratio);
  const context = canvas.getContext('2d');
  if (!context) return;
  const { backdrop, fill, overlays, isBlank } = scene;
  const scale = camera.scale * ratio;
  const [left, top] = camera.toPicture(0, 0);
  const onScreen = (x: number, y: number, width: number, height: number): Rectangle => {
    const [x0, y0] = [Math.round((x - left) * scale), Math.round((y - top) * scale)];
    return [x0, y0, Math.round((x + width - left) * scale) - x0, Math.round((y + height - top) * scale) - y0];
  };
  const place = (block: TracedBlock) => onScreen(block.x, block.y, block.width, block.height);

  const whole = onScreen(0, 0, backdrop.width, backdrop.height);
  context.rect(...whole);
  context.clip();
  context.imageSmoothingEnabled = scale < 2;
  context.drawImage(backdrop, -left * scale, -top * scale, backdrop.width * scale, backdrop.height * scale);
  const visible = scene.blocks
    .map((block) => ({ block, area: place(block) }))
    .filter(
      ({ area: [x, y, width, height] }) => x < canvas.width && y < canvas.height && x + width > 0 && y + height > 0,
    );

  context.globalAlpha = isBlank ? 1 : (fill.opacity ?? 0.6);
  for (const { block, area } of visible) {
    const colour = fill.colour(block);
    if (!colour) continue;
    context.fillStyle = colour;
    context.fillRect(...area);
  }
  // Lines fade when zoomed out, where they would hide the picture.
  context.globalAlpha = Math.min(1, 0.25 + camera.scale / 5);
  if (overlays.transforms) {
    const inner = visible.flatMap(({ block: { transforms } }) => (transforms.length > 1 ? transforms : []));
    outline(
      context,
      inner.map((part) => onScreen(...part)),
      isBlank ? '#00a0c0' : '#35e0ff',
      1,
    );
  }
  if (overlays.partitions) {
    const areas = visible.map(({ area }) => area);
    if (!isBlank && scale >= 2)
      outline(
        context,
        areas.map(([x, y, w, h]) => [x + 1, y + 1, w, h]),
        '#0008',
        1,
      );
    outline(context, areas, isBlank ? '#1c2330' : '#fff', 1);
  }
  context.globalAlpha = 1;
  if (overlays.modes) for (const { block, area } of visible) drawMode(context, block, area, ratio, isBlank);
  const { pointed } = scene;
  if (!pointed) return;
  const vector = vectorOf(pointed);
  if (vector) {
    const origin = onScreen(pointed.x + vector[0], pointed.y + vector[1], pointed.width, pointed.height);
    drawOrigin(context, place(pointed), origin, ratio);
  }
  outline(context, [place(pointed)], '#000', 4 * ratio);
  outline(context, [place(pointed)], '#ffe14d', 2 * ratio);
}

/** Frames the samples that a block copies, and joins the two by their first corners. */
function drawOrigin(context: CanvasRenderingContext2D, block: Rectangle, origin: Rectangle, ratio: number): void {
  for (const [colour, thickness] of [['#000', 4] as const, [VECTOR_COLOUR, 2] as const]) {
    outline(context, [origin], colour, thickness * ratio);
    context.beginPath();
    context.moveTo(block[0], block[1]);
    context.lineTo(origin[0], origin[1]);
    context.stroke();
  }
}

function outline(context: CanvasRenderingContext2D, areas: readonly Rectangle[], colour: string, width: number): void {
  const shift = (width % 2) / 2;
  context.beginPath();
  for (const [x, y, w, h] of areas) context.rect(x + shift, y + shift, w, h);
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.stroke();
}

function drawMode(
  context: CanvasRenderingContext2D,
  block: TracedBlock,
  area: Rectangle,
  ratio: number,
  isBlank: boolean,
) {
  const [x, y, width, height] = area;
  const side = Math.min(width, height);
  if (side < 6 * ratio) return;
  const vector = vectorOf(block);
  const [ink, halo] = isBlank ? ['#1c2330', '#fff9'] : ['#ffe14d', '#0009'];
  const strokeWithHalo = (path: Path2D) => {
    for (const [colour, thickness] of [[halo, 2.8] as const, [vector ? VECTOR_COLOUR : ink, 1.3] as const]) {
      context.strokeStyle = colour;
      context.lineWidth = thickness * ratio * (side < 14 * ratio ? 0.7 : 1);
      context.stroke(path);
    }
  };
  const [centreX, centreY] = [x + width / 2, y + height / 2];
  const path = new Path2D();
  const direction = vector ?? block.direction;
  if (direction) {
    const angle = Math.atan2(direction[1], direction[0]);
    const reach = Math.min(0.34 * side, 28 * ratio);
    const [tipX, tipY] = [centreX + reach * Math.cos(angle), centreY + reach * Math.sin(angle)];
    path.moveTo(2 * centreX - tipX, 2 * centreY - tipY);
    path.lineTo(tipX, tipY);
    for (const turn of side >= 20 * ratio ? [-0.5, 0.5] : []) {
      path.moveTo(tipX, tipY);
      path.lineTo(tipX - 5 * ratio * Math.cos(angle + turn), tipY - 5 * ratio * Math.sin(angle + turn));
    }
  } else path.arc(centreX, centreY, Math.min(0.1 * side, 3 * ratio), 0, 2 * Math.PI);
  strokeWithHalo(path);

  context.font = `${10 * ratio}px ${FONT}`;
  if (side < 44 * ratio || context.measureText(block.mode).width > width - 8 * ratio) return;
  context.strokeStyle = halo;
  context.lineWidth = 2.5 * ratio;
  context.lineJoin = 'round';
  context.fillStyle = isBlank ? ink : '#fff';
  context.strokeText(block.mode, x + 4 * ratio, y + 12 * ratio);
  context.fillText(block.mode, x + 4 * ratio, y + 12 * ratio);
}

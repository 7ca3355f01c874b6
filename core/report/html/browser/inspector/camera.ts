/** The part of the picture that both panes show, and the gestures that move it. */

export interface Size {
  readonly width: number;
  readonly height: number;
}

const MAX_SCALE = 48;

export class Camera {
  /** The picture position at the middle of a pane, and screen pixels a sample. */
  x = 0;
  y = 0;
  scale = 1;
  private picture: Size = { width: 1, height: 1 };
  private pane: Size = { width: 1, height: 1 };

  constructor(private readonly onMove: () => void) {}

  private get fitScale(): number {
    return Math.min(this.pane.width / this.picture.width, this.pane.height / this.picture.height, MAX_SCALE);
  }

  /** Keeps the view, unless it showed everything or the picture's size has changed. */
  resize(picture: Size, pane: Size): void {
    const isSame = picture.width === this.picture.width && picture.height === this.picture.height;
    const keepsView = isSame && this.scale > this.fitScale;
    [this.picture, this.pane] = [picture, pane];
    this.zoom(keepsView ? 1 : 0);
  }

  /** The picture position under a point of the pane. */
  toPicture(paneX: number, paneY: number): [number, number] {
    return [this.x + (paneX - this.pane.width / 2) / this.scale, this.y + (paneY - this.pane.height / 2) / this.scale];
  }

  /** Zooms about a point of the pane, no further out than the whole picture. */
  zoom(factor: number, paneX = this.pane.width / 2, paneY = this.pane.height / 2): void {
    const [x, y] = this.toPicture(paneX, paneY);
    this.scale = Math.max(this.fitScale, Math.min(MAX_SCALE, this.scale * factor));
    const [newX, newY] = this.toPicture(paneX, paneY);
    this.pan((newX - x) * this.scale, (newY - y) * this.scale);
  }

  /** Drags the picture by screen pixels, but not out of the pane. */
  pan(dx: number, dy: number): void {
    const clamp = (centre: number, side: keyof Size) => {
      const half = Math.min(this.pane[side] / this.scale, this.picture[side]) / 2;
      return Math.max(half, Math.min(this.picture[side] - half, centre));
    };
    this.x = clamp(this.x - dx / this.scale, 'width');
    this.y = clamp(this.y - dy / this.scale, 'height');
    this.onMove();
  }

  attach(canvas: HTMLCanvasElement, onPoint: (position: [number, number]) => void): void {
    let last: PointerEvent | undefined;
    const point = (event: PointerEvent) => onPoint(this.toPicture(event.offsetX, event.offsetY));
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      last = event;
      point(event);
    };
    canvas.onpointermove = (event) => {
      if (last?.pointerId !== event.pointerId) return point(event);
      this.pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    };
    canvas.onlostpointercapture = () => {
      last = undefined;
    };
    canvas.ondblclick = (event) => this.zoom(event.shiftKey ? 0.5 : 2, event.offsetX, event.offsetY);
    // The wheel scrolls the page until the pane is clicked; a pinch comes as Ctrl and wheel.
    canvas.onwheel = (event) => {
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      this.zoom(2 ** Math.max(-0.5, Math.min(0.5, -event.deltaY / 200)), event.offsetX, event.offsetY);
    };
    canvas.onkeydown = (event) => {
      const step = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] }[event.key];
      const factor = { '+': 2, '=': 2, '-': 0.5, '0': 0 }[event.key];
      if (event.ctrlKey || event.metaKey || (!step && factor === undefined)) return;
      event.preventDefault();
      if (step) this.pan(step[0], step[1]);
      else this.zoom(factor ?? 1);
      onPoint([this.x, this.y]);
    };
  }
}

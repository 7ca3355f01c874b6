import type { Progress } from '../experiment/progress.js';
import { ANCHOR } from '../experiment/summary.js';
import { bdRateText } from '../report/numbers.js';

const BAR_WIDTH = 24;
/** A log file gets a line this often, where a terminal gets a bar. */
const LOG_MILLISECONDS = 15_000;
/** Of a sweep's many figures, the best few are shown. */
const MAX_FIGURES = 6;

export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function figureLines(figures: Progress['soFar'] = []): string[] {
  const shown =
    figures.length > MAX_FIGURES ? figures.toSorted((a, b) => a.bdRate - b.bdRate).slice(0, MAX_FIGURES) : figures;
  const lines = shown.map(({ variant, against, bdRate, inputs }) => {
    const name = against === ANCHOR ? variant : `${variant} against ${against}`;
    return `  so far, Y ${bdRateText(bdRate)} on ${inputs} input${inputs > 1 ? 's' : ''}: ${name}`;
  });
  return figures.length > shown.length ? [...lines, `  and ${figures.length - shown.length} more`] : lines;
}

/** Progress and messages on standard error. */
export class ProgressDisplay {
  private readonly started = Date.now();
  /** What stands on the terminal, with the cursor at the end of the last line. */
  private lines: string[] = [];
  private logged = { at: 0, done: -1 };

  constructor(private readonly stream: NodeJS.WriteStream = process.stderr) {}

  readonly update = ({ total, done, cached, failed, share, soFar }: Progress): void => {
    const elapsed = (Date.now() - this.started) / 1000;
    const parts = [`${done}/${total} jobs`];
    if (cached > 0) parts.push(`${cached} cached`);
    if (failed > 0) parts.push(`${failed} failed`);
    if (done === total) parts.push(duration(elapsed));
    else if (share) parts.push(`about ${duration((elapsed * (1 - share)) / share)} left`);
    if (this.stream.isTTY) {
      const filled = total === 0 ? BAR_WIDTH : Math.floor((BAR_WIDTH * done) / total);
      const bar = `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${parts.join(', ')}`;
      this.draw('', [bar, ...figureLines(soFar)]);
    } else if (done !== this.logged.done && (done === total || Date.now() - this.logged.at > LOG_MILLISECONDS)) {
      this.logged = { at: Date.now(), done };
      this.stream.write(`${[parts.join(', '), ...figureLines(soFar)].join('\n')}\n`);
    }
  };

  readonly message = (text: string): void => {
    this.draw(`${text}\n`, this.lines);
  };

  /** Leaves the bar as it stands. */
  close(): void {
    if (this.lines.length > 0) this.stream.write('\n\n');
    this.lines = [];
  }

  /** Replaces the lines on the terminal, below some text that is to stay. Wrapping is off, so each takes one row. */
  private draw(text: string, lines: string[]): void {
    const erase = this.lines.length > 0 ? `\r${'\x1b[A'.repeat(this.lines.length - 1)}\x1b[J` : '';
    this.stream.write(erase + text + (lines.length > 0 ? `\x1b[?7l${lines.join('\n')}\x1b[?7h` : ''));
    this.lines = lines;
  }
}
